id: jscd_layered_encoder
label: Layered Encoder
category: '[JSCD]/Layered'
flags: [python]

parameters:
- id: symbols
  label: Symbols
  dtype: int
  default: "0"
- id: design_snr
  label: Design Es/N0 (dB)
  dtype: real
  default: "0"
- id: design_channel
  label: Design Channel
  dtype: enum
  default: "awgn"
  options: ["awgn", "rayleigh"]
  option_labels: ["AWGN", "Rayleigh"]
- id: floor_snr
  label: Floor Es/N0 (dB)
  dtype: raw
  default: "None"
  hide: part
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ symbols >= 0 }
- ${ floor_snr is None or floor_snr <= design_snr }

templates:
  imports: import jscd
  make: |-
    jscd.layered_encoder(${symbols}, ${design_snr}, '${design_channel}', ${floor_snr}, ${model})

documentation: |-
  Compresses each picture to a segment of whole bytes, and plans its layers between the floor
  and the design SNR. The settings are those of the Image Transmitter.

file_format: 1

id: jscd_layered_encoder
label: Layered Encoder
category: '[JSCD]/Stages: layered and hybrid'
flags: [python]

parameters:
- id: symbols
  label: Symbols
  dtype: int
  default: "0"
  hide: ${ 'none' if symbols else 'part' }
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
- id: modulation
  label: Modulation
  dtype: enum
  default: "bpsk"
  options: ["bpsk", "auto", "qpsk", "16qam", "64qam", "256qam", "shaped"]
  option_labels: ["BPSK", "Best for each SNR", "QPSK", "16-QAM", "64-QAM", "256-QAM", "Best for each SNR, shaped"]
  hide: part
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: part
- id: coder
  label: Source Coder
  dtype: enum
  default: "None"
  options: ["None", "1", "2"]
  option_labels: ["The usual", "1", "2"]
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
    jscd.layered_encoder(${symbols}, ${design_snr}, '${design_channel}', ${floor_snr}, ${model},
        '${modulation}', coder=${coder})
  callbacks:
  - set_symbols(${symbols})
  - set_design_snr(${design_snr})
  - set_floor_snr(${floor_snr})
  - set_model(${model})

documentation: |-
  Compresses each picture to a segment of whole bytes, and plans its layers between the floor
  and the design SNR.

  Symbols: the most that a picture may take; 0 means 0.5 a pixel for grey and 1 for colour.

  Design Es/N0: the SNR at which the whole picture should arrive.

  Design Channel: the kind of noise that the protection is planned for.

  Floor Es/N0: the weakest signal that still gives a picture; None means 5 dB under the design.

  Modulation: under BPSK an LDPC Layer Encoder follows, and under the others a QAM Layer
  Encoder.

  Model: a source model from jscd train; empty for the shipped one.

  Source Coder: 2 is sharper and slower. The usual is 1 on BPSK, which a 1.0 receiver can read,
  and 2 on QAM.

file_format: 1

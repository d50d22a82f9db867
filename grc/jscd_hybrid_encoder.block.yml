id: jscd_hybrid_encoder
label: Hybrid Encoder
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
  hide: part
- id: floor_snr
  label: Floor Es/N0 (dB)
  dtype: raw
  default: "None"
  hide: part
- id: modulation
  label: Modulation
  dtype: enum
  default: "auto"
  options: ["auto", "qpsk", "16qam", "64qam", "256qam", "shaped"]
  option_labels: ["Best for each SNR", "QPSK", "16-QAM", "64-QAM", "256-QAM", "Best for each SNR, shaped"]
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
- id: variance_model
  label: Variance Model
  dtype: file_open
  default: ""
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: byte
  label: base
- domain: stream
  dtype: complex
  label: analog

asserts:
- ${ symbols >= 0 }
- ${ -30 <= design_snr <= 60 }

templates:
  imports: import jscd
  make: |-
    jscd.hybrid_encoder(${symbols}, ${design_snr}, '${design_channel}', floor_snr=${floor_snr},
        modulation='${modulation}', model=${model}, variance_model=${variance_model},
        coder=${coder})
  callbacks:
  - set_symbols(${symbols})
  - set_design_snr(${design_snr})
  - set_floor_snr(${floor_snr})
  - set_model(${model})
  - set_variance_model(${variance_model})

documentation: |-
  Splits each picture into the bytes of a digital base and the complex symbols of an analog
  remainder. Put the base through a QAM Layer Encoder, and join the two with an Add block.

  Symbols: the most that a picture may take; 0 means 0.5 a pixel for grey and 1 for colour.

  Design Es/N0: it only places the default floor.

  Design Channel: the kind of noise that the protection is planned for.

  Floor Es/N0: the weakest signal that still gives a picture; None means 5 dB under the design.

  Modulation: of the base.

  Model: a source model from jscd train; empty for the shipped one.

  Variance Model: for hybrid, one from jscd train; empty for the shipped one.

  Source Coder: 2 is sharper and slower. The usual is 2.

file_format: 1

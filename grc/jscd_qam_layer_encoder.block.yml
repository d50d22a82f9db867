id: jscd_qam_layer_encoder
label: QAM Layer Encoder
category: '[JSCD]/Stages: layered and hybrid'
flags: [python]

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: complex

templates:
  imports: import jscd
  make: |-
    jscd.qam_layer_encoder()

documentation: |-
  The bytes of a Layered Encoder that plans for QAM, or a Hybrid Encoder's base, in; complex
  symbols out. Each layer is LDPC-coded at its planned rate, mapped, and spread over the whole
  segment.

file_format: 1

id: jscd_ldpc_layer_encoder
label: LDPC Layer Encoder
category: '[JSCD]/Stages: layered and hybrid'
flags: [python]

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

templates:
  imports: import jscd
  make: |-
    jscd.ldpc_layer_encoder()

documentation: |-
  A Layered Encoder's bytes in, bits out: each layer is coded at its planned rate and spread
  over the whole segment.

file_format: 1

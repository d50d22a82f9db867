id: jscd_ldpc_layer_decoder
label: LDPC Layer Decoder
category: '[JSCD]/Stages: layered and hybrid'
flags: [python]

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: byte

templates:
  imports: import jscd
  make: |-
    jscd.ldpc_layer_decoder()

documentation: |-
  A Header Reader's LLRs in; out, every byte before the first LDPC block that fails.

file_format: 1

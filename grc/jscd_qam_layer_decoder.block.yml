id: jscd_qam_layer_decoder
label: QAM Layer Decoder
category: '[JSCD]/Stages: layered and hybrid'
flags: [python]

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: byte

templates:
  imports: import jscd
  make: |-
    jscd.qam_layer_decoder()

documentation: |-
  A Complex Header Reader's symbols of a layered stream in; out, for a Layered Decoder, every
  byte before the first LDPC block that fails.

file_format: 1

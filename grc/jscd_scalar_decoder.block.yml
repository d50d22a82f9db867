id: jscd_scalar_decoder
label: Scalar DWT Decoder
category: '[JSCD]/Stages: scalar and VQ recovery'
flags: [python]

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: status
  optional: true

templates:
  imports: import jscd
  make: |-
    jscd.scalar_decoder()

documentation: |-
  A Scalar DWT Encoder's bits to a picture, with no recovery.

file_format: 1

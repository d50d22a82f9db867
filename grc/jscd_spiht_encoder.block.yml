id: jscd_spiht_encoder
label: SPIHT Encoder
category: '[JSCD]/Stages: SPIHT link'
flags: [python]

parameters:
- id: bits
  label: Bits
  dtype: int
  default: "65536"

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ bits >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.spiht_encoder(${bits})
  callbacks:
  - set_bits(${bits})

documentation: |-
  Each picture as a segment of 9/7 SPIHT, without arithmetic coding. Any prefix of the segment
  is a picture.

  Bits: the most for one picture.

file_format: 1

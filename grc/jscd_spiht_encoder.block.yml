id: jscd_spiht_encoder
label: SPIHT Encoder
category: '[JSCD]/SPIHT'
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

documentation: |-
  Each picture as a segment of at most Bits bits of 9/7 SPIHT, without arithmetic coding. Any
  prefix of the segment is a picture.

file_format: 1

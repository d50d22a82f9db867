id: jscd_ldpc_encoder
label: LDPC Encoder for Any Bytes
category: '[JSCD]/Stages: header and channel code'
flags: [python]

parameters:
- id: data_bytes
  label: Data Bytes
  dtype: int
  default: "1000"
- id: coded_bits
  label: Coded Bits
  dtype: int
  default: "16000"

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ data_bytes >= 1 and 8 * data_bytes + 16 <= 0.9 * coded_bits }

templates:
  imports: import jscd
  make: |-
    jscd.ldpc_encoder(${data_bytes}, ${coded_bits})

documentation: |-
  Each Data Bytes of any bytes become Coded Bits, as bytes of 0 or 1. A CRC-16 is among them.
  The rate may be up to 0.9. A tagged segment is padded with zeros.

file_format: 1

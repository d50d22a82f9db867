id: jscd_ldpc_decoder
label: LDPC Decoder for Any Bytes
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
  dtype: float

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ data_bytes >= 1 and 8 * data_bytes + 16 <= 0.9 * coded_bits }

templates:
  imports: import jscd
  make: |-
    jscd.ldpc_decoder(${data_bytes}, ${coded_bits})

documentation: |-
  LLRs in, which are ln P(1)/P(0); bytes out. Data Bytes and Coded Bits are the encoder's. A
  codeword that fails gives its best guess, and a tagged segment's metadata counts the failures.

file_format: 1

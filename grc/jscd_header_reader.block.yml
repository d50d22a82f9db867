id: jscd_header_reader
label: Header Reader
category: '[JSCD]/Stages: header and channel code'
flags: [python]

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: float

templates:
  imports: import jscd
  make: |-
    jscd.header_reader()

documentation: |-
  The receiver's first stage: a stream's LLRs in; the payload's LLRs out, with the header on the
  jscd tag. It takes soft values of any scale and sign, and hard decisions. A stream may be a
  little off its packet_len tag, or have none. One with no header is logged and dropped.

file_format: 1

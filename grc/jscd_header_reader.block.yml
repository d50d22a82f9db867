id: jscd_header_reader
label: Header Reader
category: '[JSCD]/Stages'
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
  The receiver's first stage: a stream's LLRs in, tagged packet_len; the payload's LLRs out,
  with the header on the jscd tag. Soft values of another scale, and hard decisions, are
  turned into LLRs. A segment with no header is logged and dropped.

file_format: 1

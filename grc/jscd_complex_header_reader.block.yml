id: jscd_complex_header_reader
label: Complex Header Reader
category: '[JSCD]/Stages: header and channel code'
flags: [python]

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

templates:
  imports: import jscd
  make: |-
    jscd.complex_header_reader()

documentation: |-
  The receiver's first stage: a stream's complex symbols in; out, the payload's at unit gain,
  with the header and each value's precision on the jscd tag.

file_format: 1

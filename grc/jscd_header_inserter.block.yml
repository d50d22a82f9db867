id: jscd_header_inserter
label: Header Inserter
category: '[JSCD]/Stages: header and channel code'
flags: [python]

parameters:
- id: copies
  label: Copies
  dtype: enum
  default: "0"
  options: ["0", "1", "2", "3", "4", "6", "8", "12", "24"]
  option_labels: ["The scheme's own", "1", "2", "3", "4", "6", "8", "12", "24"]

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: float

templates:
  imports: import jscd
  make: |-
    jscd.header_inserter(${copies})

documentation: |-
  The sender's last stage: a segment of bits in, the whole stream's symbols out. It weaves in
  the header that the earlier stages built up on the jscd tag, and drops that tag, so the
  receiver learns only what crosses the channel.

  Copies: more let the header through a weaker signal, and make the stream longer.

file_format: 1

id: jscd_complex_header_inserter
label: Complex Header Inserter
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
  dtype: complex

outputs:
- domain: stream
  dtype: complex

templates:
  imports: import jscd
  make: |-
    jscd.complex_header_inserter(${copies})

documentation: |-
  The sender's last stage: a payload of complex symbols in, the whole stream out. It weaves in
  the header from the jscd tag and drops that tag, so the receiver learns only what crosses the
  channel.

  Copies: more let the header through a weaker signal, and make the stream longer.

file_format: 1

id: jscd_interleaver
label: Random Interleaver
category: '[JSCD]/Stages: header and channel code'
flags: [python]

parameters:
- id: window
  label: Window
  dtype: int
  default: "4096"
- id: item_type
  label: Type
  dtype: enum
  default: "byte"
  options: ["byte", "float"]
  option_labels: ["Byte", "Float"]
  hide: part

inputs:
- domain: stream
  dtype: ${ item_type }

outputs:
- domain: stream
  dtype: ${ item_type }

asserts:
- ${ window >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.interleaver(${window}, '${item_type}')

documentation: |-
  Shuffles items, the same way on every machine.

  Window: the items that are shuffled together. A segment's last window may be shorter; a plain
  stream must be whole windows.

  Type: bytes for bits, floats for LLRs.

file_format: 1

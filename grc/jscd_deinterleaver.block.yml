id: jscd_deinterleaver
label: Random Deinterleaver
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
  default: "float"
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
    jscd.deinterleaver(${window}, '${item_type}')

documentation: |-
  Undoes a Random Interleaver.

  Window: the interleaver's.

  Type: floats for LLRs, bytes for bits.

file_format: 1

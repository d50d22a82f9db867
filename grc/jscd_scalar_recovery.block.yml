id: jscd_scalar_recovery
label: Scalar DWT Recovery
category: '[JSCD]/Stages: scalar and VQ recovery'
flags: [python]

parameters:
- id: decoder
  label: Method
  dtype: enum
  default: "mmse"
  options: ["none", "median", "mean", "mohr", "mmse"]
  option_labels: ["None", "Median", "Mean", "Mohr, Riskin and Ladner", "MMSE"]

inputs:
- domain: stream
  dtype: float

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: status
  optional: true

templates:
  imports: import jscd
  make: |-
    jscd.scalar_recovery('${decoder}')

documentation: |-
  The LLRs of a Scalar DWT Encoder's bits to a picture. Any channel that keeps the tags may come
  before it, or a SOVA Decoder's soft output. A lost bit is 0.

  Method: none, one of the paper's baselines, its own (Mohr), or MMSE, which uses the soft
  values.

file_format: 1

id: jscd_vq_recovery
label: VQ Recovery
category: '[JSCD]/Stages: scalar and VQ recovery'
flags: [python]

parameters:
- id: decoder
  label: Method
  dtype: enum
  default: "mmse"
  options: ["none", "median", "index", "index-median", "mmse"]
  option_labels: ["None", "Median", "Index filter", "Index filter + median", "MMSE"]
- id: codebook
  label: Codebook
  dtype: file_open
  default: ""
  hide: part
- id: index_threshold
  label: Index Threshold
  dtype: string
  default: "60"
  hide: ${ 'part' if decoder in ['index', 'index-median'] else 'all' }
- id: width
  label: Width
  dtype: int
  default: "0"
  hide: part
- id: height
  label: Height
  dtype: int
  default: "0"
  hide: ${ 'part' if width else 'all' }
- id: channels
  label: Channels
  dtype: int
  default: "1"
  hide: ${ 'part' if width else 'all' }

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

asserts:
- ${ width >= 0 and height >= 0 }
- ${ channels in (1, 3) }

templates:
  imports: import jscd
  make: |-
    jscd.vq_recovery('${decoder}', ${codebook}, ${index_threshold}, ${width}, ${height}, ${channels})
  callbacks:
  - set_codebook(${codebook})
  - set_index_threshold(${index_threshold})

documentation: |-
  The LLRs of a VQ Encoder's bits to a picture. Any channel may come before it, or a SOVA
  Decoder's soft output. A lost bit is 0.

  Method: none, the paper's filters, or MMSE, which uses the soft values.

  Codebook: one from jscd train; empty for the shipped one.

  Index Threshold: how far from its median an index is replaced, or formula for the paper's
  estimate.

  Width, Height and Channels: for a stream with no header or tags; otherwise leave Width 0.

file_format: 1

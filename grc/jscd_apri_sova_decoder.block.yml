id: jscd_apri_sova_decoder
label: APRI-SOVA Image Decoder
category: '[JSCD]/Stages: SPIHT link'
flags: [python]

parameters:
- id: decoder
  label: Decoder
  dtype: enum
  default: "apri-sova"
  options: ["sova", "apri-sova", "list", "joint"]
  option_labels: ["SOVA", "APRI-SOVA", "List", "Joint"]
- id: effort
  label: Effort (paths)
  dtype: int
  default: "1024"
  hide: ${ 'part' if decoder in ['list', 'joint'] else 'all' }
- id: priors
  label: Priors
  dtype: file_open
  default: ""
  hide: ${ 'part' if decoder in ['apri-sova'] else 'all' }
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: ${ 'part' if decoder in ['joint'] else 'all' }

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
- domain: message
  id: soft
  optional: true

asserts:
- ${ 1 <= effort <= 16384 }

templates:
  imports: import jscd
  make: |-
    jscd.apri_sova_decoder('${decoder}', ${effort}, ${priors}, ${model})
  callbacks:
  - set_effort(${effort})
  - set_priors(${priors})
  - set_model(${model})

documentation: |-
  Channel and source decoding in one: deinterleaved LLRs in, pictures out. The header gives it
  the rates and packet size. Each path's priors come from its own parse of SPIHT.

  Decoder: SOVA uses no priors. List and Joint go past the paper, and search further.

  Effort: the most paths that a search keeps.

  Priors: tables from jscd train priors; empty for the paper's.

  Model: Joint's source model from jscd train; empty for the shipped one.

  status: packets good and lost, and how many each stage rescued.

  soft: the LLRs of the decoded source bits.

file_format: 1

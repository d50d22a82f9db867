id: jscd_apri_sova_bit_decoder
label: APRI-SOVA Bit Decoder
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
- domain: stream
  dtype: byte

asserts:
- ${ 1 <= effort <= 16384 }

templates:
  imports: import jscd
  make: |-
    jscd.apri_sova_bit_decoder('${decoder}', ${effort}, ${priors}, ${model})
  callbacks:
  - set_effort(${effort})
  - set_priors(${priors})
  - set_model(${model})

documentation: |-
  Deinterleaved LLRs in; out, every packet with its CRC, as a SOVA Decoder gives them, so that a
  BER block can compare the two. Priors come from the parse of all the bits before, so after a
  packet that stays wrong it decodes as SOVA does.

  Decoder: SOVA uses no priors. List and Joint go past the paper, and search further.

  Effort: the most paths that a search keeps.

  Priors: tables from jscd train priors; empty for the paper's.

  Model: Joint's source model from jscd train; empty for the shipped one.

file_format: 1

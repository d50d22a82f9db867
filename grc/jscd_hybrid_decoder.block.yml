id: jscd_hybrid_decoder
label: Hybrid Decoder
category: '[JSCD]/Stages: layered and hybrid'
flags: [python]

parameters:
- id: decoder
  label: Decoder
  dtype: enum
  default: "wiener"
  options: ["wiener", "base"]
  option_labels: ["Base and remainder", "Base alone"]
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: part
- id: enhance
  label: Enhance
  dtype: enum
  default: "auto"
  options: ["auto", "on", "off"]
  option_labels: ["For source coder 2", "On", "Off"]
  hide: part
- id: variance_model
  label: Variance Model
  dtype: file_open
  default: ""
  hide: part

inputs:
- domain: stream
  dtype: complex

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
    jscd.hybrid_decoder('${decoder}', model=${model}, variance_model=${variance_model},
        enhance='${enhance}')
  callbacks:
  - set_model(${model})
  - set_variance_model(${variance_model})

documentation: |-
  A Complex Header Reader's symbols in, pictures out. It decodes the base, subtracts it, and
  adds the Wiener estimate of the remainder.

  Decoder: Base alone shows what the remainder adds.

  Model: a source model from jscd train; empty for the shipped one.

  Variance Model: for hybrid, one from jscd train; empty for the shipped one.

  Enhance: sharpens each picture with a small network. Turn it off to save time.

file_format: 1

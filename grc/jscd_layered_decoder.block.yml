id: jscd_layered_decoder
label: Layered Decoder
category: '[JSCD]/Stages: layered and hybrid'
flags: [python]

parameters:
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

inputs:
- domain: stream
  dtype: byte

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
    jscd.layered_decoder(${model}, enhance='${enhance}')
  callbacks:
  - set_model(${model})

documentation: |-
  Any prefix of a Layered Encoder's bytes to a picture.

  Model: needed only if the sender used one of its own.

  Enhance: sharpens each picture with a small network. Turn it off to save time.

file_format: 1

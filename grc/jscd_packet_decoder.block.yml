id: jscd_packet_decoder
label: Packet Decoder
category: '[JSCD]/Packets'
flags: [python]

parameters:
- id: combine
  label: Combine Passes
  dtype: bool
  default: "True"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part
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
- id: max_pixels
  label: Max Pixels
  dtype: int
  default: "67108864"
  hide: part

inputs:
- domain: message
  id: in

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
    jscd.packet_decoder(${model}, ${max_pixels}, ${combine}, enhance='${enhance}')
  callbacks:
  - set_combine(${combine})
  - set_model(${model})
  - set_max_pixels(${max_pixels})

documentation: |-
  Messages that hold a Packet Encoder's packets in, pictures out as they improve. It takes PDUs,
  as from gr-satellites or stock packet blocks, and gr-lora_sdr's symbols. Other bytes may
  surround a packet.

  Combine Passes: turn it off to decode each sending of a repeated picture afresh.

  Model: a source model from jscd train; empty for the shipped one.

  Max Pixels: a larger picture is refused, which bounds the memory.

  status: packets_heard and packets_wanted, after each new packet.

  Enhance: sharpens each picture with a small network. Turn it off to save time.

file_format: 1

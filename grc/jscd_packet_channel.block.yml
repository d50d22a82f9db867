id: jscd_packet_channel
label: Packet Loss
category: '[JSCD]/Channels'
flags: [python]

parameters:
- id: loss
  label: Loss
  dtype: real
  default: "0.2"
- id: seed
  label: Seed
  dtype: int
  default: "0"

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

asserts:
- ${ 0 <= loss <= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.packet_channel(${loss}, ${seed})
  callbacks:
  - set_loss(${loss})
  - set_seed(${seed})

documentation: |-
  Drops some messages, and passes the others on.

  Loss: the chance for each.

  Seed: the same one drops the same messages.

file_format: 1

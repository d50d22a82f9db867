id: jscd_packet_encoder
label: Packet Encoder
category: '[JSCD]/Packets'
flags: [python]

parameters:
- id: mode
  label: Mode
  dtype: enum
  default: "None"
  options: ["None", "'lora'", "'tnc'"]
  option_labels: ["None", "LoRa", "TNC: AX.25 in KISS"]
- id: packets
  label: Packets
  dtype: int
  default: "0"
  hide: ${ 'none' if packets else 'part' }
- id: packet_bytes
  label: Packet Bytes
  dtype: int
  default: "255"
- id: loss
  label: Loss
  dtype: real
  default: "0.2"
- id: floor_loss
  label: Floor Loss
  dtype: real
  default: "0.7"
  hide: part
- id: callsign
  label: Call Sign
  dtype: string
  default: ""
  hide: ${ 'none' if callsign else 'part' }
- id: caption
  label: Caption
  dtype: string
  default: ""
  hide: ${ 'none' if caption else 'part' }
- id: number
  label: First Number
  dtype: int
  default: "0"
  hide: part
- id: rate
  label: Packets a Second
  dtype: real
  default: "0"
  hide: ${ 'none' if rate else 'part' }
- id: as_hex
  label: As Hex
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: part
- id: coder
  label: Source Coder
  dtype: enum
  default: "None"
  options: ["None", "1", "2"]
  option_labels: ["The usual", "1", "2"]
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

asserts:
- ${ 32 <= packet_bytes <= 2079 }
- ${ 0 <= loss <= floor_loss <= 0.95 }

templates:
  imports: import jscd
  make: |-
    jscd.packet_encoder(${packets}, ${packet_bytes}, ${callsign}, ${rate}, ${as_hex},
        mode=${mode}, caption=${caption}, number=${number} or None,
        loss=${loss}, floor_loss=${floor_loss}, model=${model}, coder=${coder})
  callbacks:
  - set_packets(${packets})
  - set_packet_bytes(${packet_bytes})
  - set_loss(${loss})
  - set_floor_loss(${floor_loss})
  - set_callsign(${callsign})
  - set_caption(${caption})
  - set_number(${number})
  - set_rate(${rate})
  - set_as_hex(${as_hex})
  - set_model(${model})

documentation: |-
  Pictures in, a PDU for each packet out. Any so many of the packets give the same picture,
  whichever they are.

  Mode: scales large pictures down, numbers them, and sets the packets and their size, unless you
  change those.

  Packets: for each picture; 0 means a byte for every 19 pixels.

  Packet Bytes: from 32 to 2079.

  Loss: the share of packets that may be lost with the picture still whole.

  Floor Loss: the share that may be lost with any picture still arriving.

  Call Sign, Caption: these travel with each picture; empty for none.

  First Number: the pictures are numbered from this one on; 0 for no numbers.

  Packets a Second: set it to what the radio sends, since stock blocks cannot make it wait. 0
  sends as fast as it can.

  As Hex: sends each packet as a symbol of hexadecimal digits, for gr-lora_sdr's Whitening block
  with its hex input on.

  Model: a source model from jscd train; empty for the shipped one.

  Source Coder: 2 is sharper and slower. The usual is 2.

file_format: 1

id: jscd_crc_packetiser
label: CRC Packetiser
category: '[JSCD]/Stages: header and channel code'
flags: [python]

parameters:
- id: packet_bits
  label: Packet Bits
  dtype: int
  default: "400"

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ 1 <= packet_bits <= 65536 }

templates:
  imports: import jscd
  make: |-
    jscd.crc_packetiser(${packet_bits})

documentation: |-
  Follows each packet with its CRC-16, and pads a segment's last packet with zeros. Bits are
  bytes of 0 or 1.

  Packet Bits: without the CRC. The RCPC Encoder after it needs 16 more.

file_format: 1

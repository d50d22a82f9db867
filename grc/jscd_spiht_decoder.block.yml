id: jscd_spiht_decoder
label: SPIHT Decoder
category: '[JSCD]/Stages: SPIHT link'
flags: [python]

parameters:
- id: packet_bits
  label: Packet Bits
  dtype: int
  default: "0"
  hide: ${ 'none' if packet_bits else 'part' }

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

asserts:
- ${ packet_bits == 0 or 16 <= packet_bits <= 4096 }

templates:
  imports: import jscd
  make: |-
    jscd.spiht_decoder(${packet_bits})

documentation: |-
  A segment of SPIHT bits to a picture.

  Packet Bits: 0 for bare bits. Otherwise the CRC Packetiser's setting, and the picture is every
  packet before the first that fails its CRC.

file_format: 1

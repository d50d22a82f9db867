id: jscd_rcpc_encoder
label: RCPC Encoder
category: '[JSCD]/Stages: header and channel code'
flags: [python]

parameters:
- id: protection
  label: Protection
  dtype: string
  default: "8/16"
- id: packet_bits
  label: Packet Bits
  dtype: int
  default: "416"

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
    jscd.rcpc_encoder(${protection}, ${packet_bits})
  callbacks:
  - set_protection(${protection})

documentation: |-
  The K=7 rate-compatible convolutional code. Bits are bytes of 0 or 1.

  Protection: paper, or rates from 8/9 to 8/32 such as 8/24x3,8/20,1/2; the last goes on to the
  segment's end.

  Packet Bits: with any CRC. Six tail bits are added to each packet.

  It takes segments tagged packet_len, or a plain stream of whole packets, which goes at the
  last rate.

  A tagged packet is padded to whole packets, and a SOVA Decoder gives back its own length.

file_format: 1

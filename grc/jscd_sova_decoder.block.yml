id: jscd_sova_decoder
label: SOVA Decoder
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
- id: priors
  label: A-priori Input
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
- id: soft_output
  label: Soft Output
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]

inputs:
- domain: stream
  label: llr
  dtype: float
- domain: stream
  label: prior
  dtype: float
  hide: ${ not priors }

outputs:
- domain: stream
  label: bits
  dtype: byte
- domain: stream
  label: soft
  dtype: float
  hide: ${ not soft_output }

asserts:
- ${ 1 <= packet_bits <= 65536 }

templates:
  imports: import jscd
  make: |-
    jscd.sova_decoder(${protection}, ${packet_bits}, ${priors}, ${soft_output})
  callbacks:
  - set_protection(${protection})

documentation: |-
  Undoes an RCPC Encoder. LLRs are positive for bit 1.

  Protection, Packet Bits: the encoder's. It logs a stream whose header says otherwise.

  A-priori Input: one LLR for each decoded bit.

  Soft Output: each decoded bit's LLR, prior included.

  It takes segments tagged packet_len, or a plain stream of whole packets, which goes at the
  last rate.

file_format: 1

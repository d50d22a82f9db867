id: jscd_vq_decoder
label: VQ Decoder
category: '[JSCD]/Stages: scalar and VQ recovery'
flags: [python]

parameters:
- id: codebook
  label: Codebook
  dtype: file_open
  default: ""
  hide: ${ 'none' if codebook else 'part' }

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
    jscd.vq_decoder(${codebook})
  callbacks:
  - set_codebook(${codebook})

documentation: |-
  A VQ Encoder's bits to a picture, with no recovery.

  Codebook: one from jscd train; empty for the shipped one.

file_format: 1

id: jscd_vq_encoder
label: VQ Encoder
category: '[JSCD]/Stages: scalar and VQ recovery'
flags: [python]

parameters:
- id: codebook
  label: Codebook
  dtype: file_open
  default: ""
  hide: ${ 'none' if codebook else 'part' }

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: byte

templates:
  imports: import jscd
  make: |-
    jscd.vq_encoder(${codebook})
  callbacks:
  - set_codebook(${codebook})

documentation: |-
  Each picture as a segment of bits: 8 for each 4x4 block of each colour plane.

  Codebook: one from jscd train; empty for the shipped one.

file_format: 1

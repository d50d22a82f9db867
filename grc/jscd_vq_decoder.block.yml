id: jscd_vq_decoder
label: VQ Decoder
category: '[JSCD]/Recovery'
flags: [python]

parameters:
- id: codebook
  label: Codebook
  dtype: file_open
  default: ""
  hide: none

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

documentation: |-
  A VQ Encoder's bits to a picture, with no recovery.

file_format: 1

id: jscd_psnr_probe
label: PSNR Probe
category: '[JSCD]'
flags: [python]

parameters:
- id: reference
  label: Reference
  dtype: file_open
  default: ""
- id: max_size
  label: Max Size (pixels)
  dtype: int
  default: "0"
  hide: part
- id: show
  label: Print
  dtype: bool
  default: "True"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out
  optional: true

asserts:
- ${ max_size >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.psnr_probe(${reference}, ${max_size}, ${show})

documentation: |-
  Passes pictures on with psnr, in dB, added to their metadata. Give it the Image Source's
  file or folder and Max Size; it matches each picture by its identity. An empty Reference
  is the built-in picture.

file_format: 1

id: jscd_psnr_probe
label: PSNR Probe
category: '[JSCD]/Measuring and showing'
flags: [python]

parameters:
- id: reference
  label: Reference
  dtype: file_open
  default: ""
  hide: ${ 'none' if reference else 'part' }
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
- id: mean_of
  label: Mean Of
  dtype: int
  default: "0"
  hide: part
- id: restart_on
  label: Restart On
  dtype: raw
  default: "None"
  hide: ${ 'part' if mean_of else 'all' }

inputs:
- domain: message
  id: in
- domain: message
  id: reference
  optional: true

outputs:
- domain: message
  id: out
  optional: true

asserts:
- ${ max_size >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.psnr_probe(${reference}, ${max_size}, ${show}, ${mean_of})
  callbacks:
  - set_reference(${reference})
  - set_max_size(${max_size})
  - set_show(${show})
  - set_mean_of(${mean_of})
  - set_restart_on(${restart_on})

documentation: |-
  Passes pictures on with psnr, in dB, added to their metadata. It scores each against the sent
  picture of the same identity, and logs one that it does not know.

  The port reference takes the sent pictures straight from the Image Source.

  Reference: without that port, the Image Source's file or folder; empty for the built-in
  picture.

  Max Size: the Image Source's, for that Reference.

  Print: whether to print each figure.

  Mean Of: adds psnr_mean, over this many of the latest finished pictures; 0 for none.

  Restart On: the variables of any sliders. The mean starts again when one of them changes.

file_format: 1

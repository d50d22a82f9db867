id: jscd_image_source
label: Image Source
category: '[JSCD]/Pictures in and out'
flags: [python]

parameters:
- id: path
  label: File or Folder
  dtype: file_open
  default: ""
  hide: ${ 'none' if path else 'part' }
- id: repeat
  label: Repeat
  dtype: int
  default: "1"
- id: max_size
  label: Max Size (pixels)
  dtype: int
  default: "0"
  hide: part
- id: watch
  label: Watch Folder
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part
- id: newest
  label: Newest Only
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: ${ 'part' if watch else 'all' }

outputs:
- domain: message
  id: out

asserts:
- ${ repeat >= 0 }
- ${ max_size >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.image_source(${path}, ${repeat}, ${max_size}, ${watch}, ${newest})
  callbacks:
  - set_path(${path})
  - set_repeat(${repeat})
  - set_max_size(${max_size})
  - set_watch(${watch})
  - set_newest(${newest})

documentation: |-
  Sends a picture, or every picture in a folder, and then lets the flowgraph end.

  File or Folder: empty for the built-in picture.

  Repeat: rounds through the pictures; 0 goes on for ever.

  Max Size: scale down to this longest side; 0 leaves the size.

  Watch Folder: send each picture as it appears, until stopped.

  Newest Only: in a watched folder, pass over the pictures that a later one has overtaken.

  out: a PDU of 8-bit pixels, row by row, with width, height, channels, identity and name.

file_format: 1

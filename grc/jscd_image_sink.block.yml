id: jscd_image_sink
label: Image Sink
category: '[JSCD]/Pictures in and out'
flags: [python]

parameters:
- id: path
  label: File or Folder
  dtype: file_save
  default: "received"
- id: names
  label: Names
  dtype: enum
  default: "identity"
  options: ["identity", "dated"]
  option_labels: ["By identity", "Dated"]
  hide: part

inputs:
- domain: message
  id: in

asserts:
- ${ len(path) > 0 }

templates:
  imports: import jscd
  make: |-
    jscd.image_sink(${path}, '${names}')
  callbacks:
  - set_path(${path})

documentation: |-
  Saves pictures. A file appears only when it is whole.

  File or Folder: a name with a picture's ending, such as out.png, is one file that holds the
  latest picture. Any other name is a folder, which gets a PNG and a JSON for each picture;
  there a picture is replaced only by a better version of itself.

  Names: in a folder, dated ones start with the time, show the call sign, and sort in order.

file_format: 1

id: jscd_image_display
label: QT GUI Image Display
category: '[JSCD]'
flags: [python]

parameters:
- id: title
  label: Title
  dtype: string
  default: ""
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- domain: message
  id: in

templates:
  imports: import jscd
  make: |-
    <% win = 'self._%s_win' % id %>\
    jscd.image_display(${title})
    ${win} = self.${id}.widget()
    ${gui_hint() % win}

documentation: |-
  Shows the latest picture, scaled to fit, with its status underneath. It needs a QT GUI
  flowgraph.

file_format: 1

id: jscd_image_display
label: QT GUI Image Display
category: '[JSCD]/Measuring and showing'
flags: [python]

parameters:
- id: title
  label: Title
  dtype: string
  default: ""
  hide: ${ 'none' if title else 'part' }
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
  callbacks:
  - set_title(${title})

documentation: |-
  Shows the latest picture, scaled to fit, with its status underneath. It needs a QT GUI
  flowgraph. A picture that is sent again and again does not flicker, and the caption says when
  no more are coming. Wire a receiver's waiting port to it too, and it says who is being heard.

  Title: in front of the caption.

  GUI Hint: its place in the window.

file_format: 1

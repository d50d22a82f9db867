id: jscd_sync_framer
label: Sync Framer
category: '[JSCD]/Modems and radios'
flags: [python]

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: float

templates:
  imports: import jscd
  make: |-
    jscd.sync_framer()

documentation: |-
  An Image Transmitter's +1 and -1 in; out, the same in scrambled frames with sync words and
  places, for any binary modem to carry. They are about 10% longer.

  Set the transmitter's Modulator After to Sync Framer, and that is counted in its Symbols.

file_format: 1

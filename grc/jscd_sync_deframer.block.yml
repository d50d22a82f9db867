id: jscd_sync_deframer
label: Sync Deframer
category: '[JSCD]/Modems and radios'
flags: [python]

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: float
- domain: message
  id: status
  optional: true

templates:
  imports: import jscd
  make: |-
    jscd.sync_deframer()

documentation: |-
  A binary modem's soft values in, one a symbol; out, each frame's LLRs for an Image Receiver.
  The values may have any scale, sign and DC offset, and need no tags. It starts at any time,
  and gets over slipped symbols. Hard decisions work too, and cost about 2 dB.

  status: snr (of the soft values, in dB), slips, inverted and position, for each frame.

file_format: 1

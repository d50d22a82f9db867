id: jscd_voice_demodulator
label: Voice Demodulator
category: '[JSCD]/Modems and radios'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: "48000"

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: float
- domain: message
  id: status
  optional: true
- domain: message
  id: symbols
  optional: true

asserts:
- ${ 6000 <= rate <= 384000 }

templates:
  imports: import jscd
  make: |-
    jscd.voice_demodulator(${rate})
  callbacks:
  - set_rate(${rate})

documentation: |-
  Audio in, at any level; out, each frame's soft values for an Image Receiver. It starts at any
  time, on either sideband, and follows 200 Hz of mistuning. It warns of an input that clips or
  is dead.

  Sample Rate: of the audio.

  status: snr (in 2.5 kHz, in dB), offset_hz, swapped and position, for each frame of 2.4 s.

  symbols: points for a constellation sink in message mode.

file_format: 1

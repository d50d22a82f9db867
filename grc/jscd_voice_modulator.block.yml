id: jscd_voice_modulator
label: Voice Modulator
category: '[JSCD]/Modems and radios'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: "48000"
- id: lead_in
  label: Lead-in (s)
  dtype: real
  default: "0.3"
- id: pause
  label: Pause (s)
  dtype: real
  default: "0"
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: float

asserts:
- ${ 6000 <= rate <= 384000 }
- ${ 0 <= lead_in <= 10 }
- ${ pause >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.voice_modulator(${rate}, ${lead_in}, ${pause})
  callbacks:
  - set_rate(${rate})
  - set_lead_in(${lead_in})
  - set_pause(${pause})

documentation: |-
  A Complex Transmitter's symbols in; out, OFDM audio within 300 to 2,700 Hz, for an Audio Sink
  and a voice radio. The peaks are at 0.9 of full scale, and the mean power is 0.083.

  Sample Rate: of the audio.

  Lead-in: sound before each picture, to open a VOX or a squelch.

  Pause: silence after each picture. An Audio Sink drops its last 0.3 s when the flowgraph ends,
  so give it 0.5.

file_format: 1

id: jscd_mode_receiver
label: Mode Receiver
category: '[JSCD]/Whole links'
flags: [python]

parameters:
- id: mode
  label: Mode
  dtype: enum
  default: "ssb"
  options: ["ssb", "fm", "speaker", "sdr"]
  option_labels: ["SSB on HF", "FM handheld", "Loudspeaker", "Linear SDR"]
- id: rate
  label: Sample Rate
  dtype: real
  default: "0"
- id: iq
  label: I and Q
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: ${ 'part' if mode in ('ssb', 'fm') else 'all' }
- id: offset
  label: Offset (Hz)
  dtype: raw
  default: "None"
  hide: ${ 'part' if mode == 'sdr' or iq else 'all' }
- id: combine
  label: Combine Passes
  dtype: enum
  default: "True"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part

inputs:
- domain: stream
  dtype: ${ 'complex' if mode == 'sdr' or (iq and mode != 'speaker') else 'float' }

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: waiting
  optional: true
- domain: message
  id: status
  optional: true
- domain: message
  id: symbols
  optional: true

asserts:
- ${ rate >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.mode_receiver('${mode}', ${rate}, ${iq}, ${offset}, combine=${combine})
  callbacks:
  - set_rate(${rate})
  - set_offset(${offset})

documentation: |-
  Sound or baseband in, pictures out as they sharpen.

  Mode: the sender's kind of radio. Under any mode of sound it hears all three.

  Sample Rate: 0 means 48,000, or 153,600 for a linear SDR.

  I and Q: takes an SDR's baseband, and demodulates either sideband or FM.

  Offset: of the dial or the signal, from the centre. None means the centre, or for a linear SDR
  a search of the band.

  Combine Passes: turn it off to decode each pass of a repeated picture afresh.

  waiting: the sender, the SNR and how much has been gathered, until a picture comes. Wire it to
  an Image Display.

  status: each picture's metadata alone. symbols: some of them, for a constellation plot.

file_format: 1

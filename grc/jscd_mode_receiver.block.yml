id: jscd_mode_receiver
label: Mode Receiver
category: '[JSCD]/Whole links'
flags: [python]

parameters:
- id: mode
  label: Mode
  dtype: enum
  default: "ssb"
  options: ["ssb", "fm", "speaker", "sdr", "gmsk", "fsk"]
  option_labels: ["SSB on HF", "FM handheld", "Loudspeaker", "Linear SDR", "GMSK", "Any FSK"]
- id: rate
  label: Sample Rate
  dtype: real
  default: "0"
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: "0"
  hide: ${ 'none' if mode in ('sdr', 'gmsk', 'fsk') else 'all' }
- id: iq
  label: I and Q
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: ${ 'part' if mode in ('ssb', 'fm', 'fsk') else 'all' }
- id: offset
  label: Offset (Hz)
  dtype: raw
  default: "None"
  hide: ${ 'part' if mode in ('sdr', 'gmsk') or iq else 'all' }
- id: combine
  label: Combine Passes
  dtype: enum
  default: "True"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part

inputs:
- domain: stream
  dtype: ${ 'complex' if mode in ('sdr', 'gmsk') or (iq and mode != 'speaker') else 'float' }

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
- ${ rate >= 0 and symbol_rate >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.mode_receiver('${mode}', ${rate}, ${iq}, ${offset}, combine=${combine},
        symbol_rate=${symbol_rate if mode in ('sdr', 'gmsk', 'fsk') else 0})
  callbacks:
  - set_rate(${rate})
  - set_symbol_rate(${symbol_rate if mode in ('sdr', 'gmsk', 'fsk') else 0})
  - set_offset(${offset})

documentation: |-
  Sound or baseband in, pictures out as they sharpen.

  Mode: the sender's kind of radio. SSB, FM and Loudspeaker each hear all three. Any FSK hears
  the bits of a Sync Framer from any sender of two tones.

  Sample Rate: 0 means 48,000 for sound, and otherwise four samples a symbol.

  Symbol Rate: 0 means 38,400 for a linear SDR, and otherwise 9,600.

  I and Q: takes an SDR's baseband, and demodulates either sideband, FM or FSK. Without it, Any
  FSK takes an FM receiver's audio.

  Offset: of the dial or the signal, from the centre. None means the centre for SSB and FM, and
  otherwise a search of the band.

  Combine Passes: turn it off to decode each pass of a repeated picture afresh.

  waiting: the sender, the SNR and how much has been gathered, until a picture comes. Wire it to
  an Image Display.

  status: each picture's metadata alone. symbols: some of them, for a constellation plot.

file_format: 1

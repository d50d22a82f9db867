id: jscd_mode_transmitter
label: Mode Transmitter
category: '[JSCD]/Whole links'
flags: [python]

parameters:
- id: mode
  label: Mode
  dtype: enum
  default: "ssb"
  options: ["ssb", "fm", "speaker", "sdr", "gmsk"]
  option_labels: ["SSB on HF", "FM handheld", "Loudspeaker", "Linear SDR", "GMSK"]
- id: rate
  label: Sample Rate
  dtype: real
  default: "0"
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: "0"
  hide: ${ 'none' if mode in ('sdr', 'gmsk') else 'all' }
- id: iq
  label: I and Q
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: ${ 'part' if mode in ('ssb', 'fm') else 'all' }
- id: callsign
  label: Call Sign
  dtype: string
  default: ""
- id: caption
  label: Caption
  dtype: string
  default: ""
  hide: ${ 'none' if caption else 'part' }
- id: seconds
  label: Seconds
  dtype: real
  default: "0"
  hide: part
- id: floor_snr
  label: Floor SNR (dB)
  dtype: raw
  default: "None"
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: ${ 'complex' if mode in ('sdr', 'gmsk') or (iq and mode != 'speaker') else 'float' }

asserts:
- ${ rate >= 0 and symbol_rate >= 0 and seconds >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.mode_transmitter('${mode}', ${rate}, ${iq}, callsign=${callsign}, caption=${caption},
        seconds=${seconds}, floor_snr=${floor_snr},
        symbol_rate=${symbol_rate if mode in ('sdr', 'gmsk') else 0})
  callbacks:
  - set_rate(${rate})
  - set_symbol_rate(${symbol_rate if mode in ('sdr', 'gmsk') else 0})
  - set_callsign(${callsign})
  - set_caption(${caption})
  - set_seconds(${seconds})
  - set_floor_snr(${floor_snr})

documentation: |-
  Pictures in; out, sound for an Audio Sink or baseband for a Radio Sink. It scales a large
  picture down, and numbers the pictures from 1.

  Mode: your kind of radio.

  Sample Rate: 0 means 48,000 for sound, and otherwise four samples a symbol.

  Symbol Rate: 0 means 38,400 for a linear SDR, and otherwise 9,600.

  I and Q: gives the upper sideband or the FM signal itself, for an SDR to send.

  Call Sign, Caption: these travel with each picture; empty for none.

  Seconds: of each picture; 0 for the mode's own.

  Floor SNR: the weakest signal that still gives a picture; None for the mode's own.

file_format: 1

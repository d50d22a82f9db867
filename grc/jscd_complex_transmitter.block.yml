id: jscd_complex_transmitter
label: Complex Transmitter
category: '[JSCD]/Whole links'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: enum
  default: "hybrid"
  options: ["hybrid", "layered"]
  option_labels: ["Hybrid", "Layered"]
- id: symbols
  label: Symbols
  dtype: int
  default: "0"
  hide: ${ 'none' if symbols else 'part' }
- id: seconds
  label: Seconds
  dtype: real
  default: "0"
  hide: part
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: "38400"
  hide: ${ 'part' if seconds and 'voice' not in modulator else 'all' }
- id: design_snr
  label: Design Es/N0 (dB)
  dtype: real
  default: "0"
- id: design_channel
  label: Design Channel
  dtype: enum
  default: "awgn"
  options: ["awgn", "rayleigh"]
  option_labels: ["AWGN", "Rayleigh"]
  hide: part
- id: floor_snr
  label: Floor Es/N0 (dB)
  dtype: raw
  default: "None"
  hide: part
- id: modulation
  label: Modulation
  dtype: enum
  default: "auto"
  options: ["auto", "qpsk", "16qam", "64qam", "256qam", "shaped"]
  option_labels: ["Best for each SNR", "QPSK", "16-QAM", "64-QAM", "256-QAM", "Best for each SNR, shaped"]
- id: modulator
  label: Modulator After
  dtype: enum
  default: "None"
  options: ["None", "'complex'", "'voice'"]
  option_labels: ["None", "Complex Modulator", "Voice Modulator"]
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: part
- id: coder
  label: Source Coder
  dtype: enum
  default: "None"
  options: ["None", "1", "2"]
  option_labels: ["The usual", "1", "2"]
  hide: part
- id: variance_model
  label: Variance Model
  dtype: file_open
  default: ""
  hide: ${ 'part' if scheme == 'hybrid' else 'all' }
- id: callsign
  label: Call Sign
  dtype: string
  default: ""
  hide: ${ 'none' if callsign else 'part' }
- id: caption
  label: Caption
  dtype: string
  default: ""
  hide: ${ 'none' if caption else 'part' }
- id: number
  label: First Number
  dtype: int
  default: "0"
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ symbols >= 0 }
- ${ -30 <= design_snr <= 60 }
- ${ scheme == 'hybrid' or floor_snr is None or floor_snr <= design_snr }

templates:
  imports: import jscd
  make: |-
    jscd.complex_transmitter('${scheme}', ${symbols}, ${design_snr}, '${design_channel}',
        '${modulation}', ${modulator}, callsign=${callsign}, caption=${caption},
        number=${number}, seconds=${seconds}, symbol_rate=${symbol_rate},
    % if scheme == 'hybrid':
        variance_model=${variance_model},
    % endif
        floor_snr=${floor_snr}, model=${model}, coder=${coder})
  callbacks:
  - set_symbols(${symbols})
  - set_seconds(${seconds})
  - set_symbol_rate(${symbol_rate})
  - set_design_snr(${design_snr})
  - set_floor_snr(${floor_snr})
  - set_model(${model})
  - set_variance_model(${variance_model})
  - set_callsign(${callsign})
  - set_caption(${caption})
  - set_number(${number})

documentation: |-
  Pictures in, complex symbols of unit mean energy out: a segment for each picture, tagged
  packet_len.

  Scheme: Hybrid gets sharper with every decibel above its floor. Layered is sharper at its
  Design Es/N0, and gains nothing above it.

  Symbols: the most that a picture may take; 0 means 0.5 a pixel for grey and 1 for colour.

  Seconds: the same as an air time at the Symbol Rate. Leave Symbols 0 to use it.

  Design Es/N0: for Layered, where the whole picture arrives. For Hybrid it only places the
  default floor.

  Design Channel: the kind of noise that the protection is planned for.

  Floor Es/N0: the weakest signal that still gives a picture; None means 5 dB under the design.

  Modulation: of the layers, or of Hybrid's digital base.

  Modulator After: name the one that follows, and its overhead is counted. For a Voice Modulator
  the SNRs are in 2.5 kHz, a picture takes 36 s by default with the usual lead-in, and jscd tx
  uses a design of 5.5 dB.

  Model: a source model from jscd train; empty for the shipped one.

  Variance Model: for hybrid, one from jscd train; empty for the shipped one.

  Call Sign, Caption: these travel with each picture; empty for none.

  First Number: the pictures are numbered from this one on; 0 for no numbers.

  Source Coder: 2 is sharper and slower. The usual is 2.

file_format: 1

id: jscd_demodulator
label: Frame Demodulator
category: '[JSCD]/Modems and radios'
flags: [python]

parameters:
- id: sps
  label: Samples a Symbol
  dtype: real
  default: "4"
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: "38400"
- id: offset
  label: Offset (Hz)
  dtype: raw
  default: "None"
  hide: part
- id: ppm
  label: Crystal Error (ppm)
  dtype: real
  default: "0"
  hide: part

inputs:
- domain: stream
  dtype: complex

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
- ${ 2 <= sps <= 10000 }

templates:
  imports: import jscd
  make: |-
    jscd.demodulator(${sps}, ${symbol_rate}, ${offset}, ${ppm})
  callbacks:
  - set_sps(${sps})
  - set_symbol_rate(${symbol_rate})
  - set_offset(${offset})
  - set_ppm(${ppm})

documentation: |-
  Complex baseband in, each frame's LLRs out, tagged with their place for an Image Receiver. It
  takes the frames of either modulator. It searches all that was sampled for the signal and
  follows it, also with I and Q swapped. It warns of an input that clips or is dead.

  Samples a Symbol: it need not be whole.

  Symbol Rate: it only turns offsets into hertz.

  Offset: where the signal is, from the centre. None searches the whole band.

  Crystal Error: how much too fast the radio's sample clock runs.

  status: snr (Es/N0 in dB), offset_hz, carrier_offset (in symbol rates), clock_ppm and
  position, for each frame.

  symbols: points for a constellation sink in message mode.

file_format: 1

id: jscd_demodulator
label: Frame Demodulator
category: '[JSCD]/Radio'
flags: [python]

parameters:
- id: sps
  label: Samples a Symbol
  dtype: real
  default: "4"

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
    jscd.demodulator(${sps})

documentation: |-
  Complex baseband in, each frame's LLRs out, tagged with their place for an Image Receiver.
  It finds the start, level, phase, modulation, clock error and a carrier offset of up to a
  quarter of the symbol rate by itself, and works with I and Q swapped.

  status: snr (Es/N0 in dB), carrier_offset (in symbol rates), clock_ppm and position, for
  each frame.

  symbols: points for a constellation sink in message mode.

file_format: 1

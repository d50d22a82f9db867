id: jscd_complex_modulator
label: Complex Modulator
category: '[JSCD]/Modems and radios'
flags: [python]

parameters:
- id: sps
  label: Samples a Symbol
  dtype: real
  default: "4"
- id: gap
  label: Gap (symbols)
  dtype: int
  default: "0"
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
  dtype: complex

asserts:
- ${ 2 <= sps <= 10000 }
- ${ gap >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.complex_modulator(${sps}, ${gap}, ${ppm})
  callbacks:
  - set_sps(${sps})
  - set_gap(${gap})
  - set_ppm(${ppm})

documentation: |-
  A Complex Transmitter's symbols in, complex baseband out, in frames for a Frame Demodulator.
  The mean power is 0.186, and the peaks are under full scale, within 7 dB of that. It needs a
  linear amplifier.

  Samples a Symbol: it need not be whole.

  Gap: silence after each picture. Before a stock radio sink, make it longer than the radio's
  queue, or the end of the last picture stays there. Radio Sink sees to that itself.

  Crystal Error: how much too fast the radio's sample clock runs.

file_format: 1

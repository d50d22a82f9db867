id: jscd_modulator
label: Frame Modulator
category: '[JSCD]/Modems and radios'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: enum
  default: "bpsk"
  options: ["bpsk", "qpsk"]
  option_labels: ["BPSK", "QPSK"]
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
  dtype: float

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ 2 <= sps <= 10000 }
- ${ gap >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.modulator('${modulation}', ${sps}, ${gap}, ${ppm})
  callbacks:
  - set_sps(${sps})
  - set_gap(${gap})
  - set_ppm(${ppm})

documentation: |-
  An Image Transmitter's symbols in, complex baseband out: scrambled frames with preambles and
  pilots, root-raised-cosine pulses of roll-off 0.35, and a peak under full scale.

  Modulation: QPSK gives a better picture in the same air time.

  Samples a Symbol: it need not be whole.

  Gap: silence after each picture. Before a stock radio sink, make it longer than the radio's
  queue, or the end of the last picture stays there. Radio Sink sees to that itself.

  Crystal Error: how much too fast the radio's sample clock runs.

file_format: 1

id: jscd_complex_channel
label: Complex Channel
category: '[JSCD]/Channels'
flags: [python]

parameters:
- id: kind
  label: Channel
  dtype: enum
  default: "awgn"
  options: ["awgn", "rayleigh", "fast-fades", "slow-fades", "erasure"]
  option_labels: ["AWGN", "Rayleigh", "Fast fades", "Slow fades", "Erasures"]
- id: snr
  label: Es/N0 (dB)
  dtype: real
  default: "0"
  hide: ${ 'all' if kind == 'erasure' else 'none' }
- id: ber
  label: Probability
  dtype: real
  default: "0.01"
  hide: ${ 'none' if kind == 'erasure' else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: "0"

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ -30 <= snr <= 60 }
- ${ 0 <= ber <= 1 }
- ${ seed >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.complex_channel('${kind}', ${snr}, ${ber}, ${seed})
  callbacks:
  - set_snr(${snr})
  - set_ber(${ber})
  - set_seed(${seed})

documentation: |-
  Complex symbols in; out, the same in noise, with any fading divided out. In fading, a tag
  tells the receiver how sure each one is, as its own estimate of the fading would.

  Channel: Rayleigh has an independent gain for each symbol. Under Fast fades 1 or 2 symbols in
  every 20 are 20 dB down, and under Slow fades 10 to 15 in every 500.

  Es/N0: of a complex symbol, outside any fade. A change applies from the next picture.

  Probability: of an erasure.

  Seed: the same one gives the same noise.

file_format: 1

id: jscd_channel_model
label: LLR Channel
category: '[JSCD]/Channels'
flags: [python]

parameters:
- id: kind
  label: Channel
  dtype: enum
  default: "awgn"
  options: ["awgn", "rayleigh", "fast-fades", "slow-fades", "bsc", "erasure"]
  option_labels: ["AWGN", "Rayleigh", "Fast fades", "Slow fades", "Binary symmetric", "Erasures"]
- id: snr
  label: Es/N0 (dB)
  dtype: real
  default: "0"
  hide: ${ 'all' if kind in ['bsc', 'erasure'] else 'none' }
- id: ber
  label: Probability
  dtype: real
  default: "0.01"
  hide: ${ 'none' if kind in ['bsc', 'erasure'] else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: "0"

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: float

asserts:
- ${ -30 <= snr <= 60 }
- ${ 0 <= ber <= 1 }
- ${ seed >= 0 }

templates:
  imports: import jscd
  make: |-
    jscd.channel_model('${kind}', ${snr}, ${ber}, ${seed})
  callbacks:
  - set_snr(${snr})
  - set_ber(${ber})
  - set_seed(${seed})

documentation: |-
  Symbols of +1 and -1 in, true LLRs out. Tags pass through.

  Channel: Rayleigh has an independent gain for each symbol, known to the receiver. Under Fast
  fades 1 or 2 symbols in every 20 are 20 dB down, and under Slow fades 10 to 15 in every 500.

  Es/N0: outside any fade.

  Probability: of a flip, or of an erasure.

  Seed: the same one gives the same noise.

file_format: 1

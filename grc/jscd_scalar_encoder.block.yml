id: jscd_scalar_encoder
label: Scalar DWT Encoder
category: '[JSCD]/Stages: scalar and VQ recovery'
flags: [python]

parameters:
- id: wavelet
  label: Wavelet
  dtype: string
  default: "db2"
- id: levels
  label: Levels
  dtype: int
  default: "3"
- id: band_bits
  label: Band Bits
  dtype: string
  default: "8"

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ 1 <= levels <= 8 }

templates:
  imports: import jscd
  make: |-
    jscd.scalar_encoder(${wavelet}, ${levels}, ${band_bits})
  callbacks:
  - set_wavelet(${wavelet})
  - set_levels(${levels})
  - set_band_bits(${band_bits})

documentation: |-
  Each picture as a segment of bits: every wavelet coefficient, quantised uniformly and
  Gray-coded.

  Wavelet: a discrete one of PyWavelets.

  Levels: of the transform.

  Band Bits: from 0 to 10. One number for all bands, or from the low band on, one for each level
  or each band.

file_format: 1

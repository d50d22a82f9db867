id: jscd_image_transmitter
label: Image Transmitter
category: '[JSCD]/Whole links'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: enum
  default: "layered"
  options: ["layered", "spiht", "scalar", "vq"]
  option_labels: ["Layered", "SPIHT + RCPC", "Scalar DWT", "VQ"]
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
  hide: ${ 'part' if seconds else 'all' }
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
  hide: ${ 'part' if scheme in ['layered', 'spiht'] else 'all' }
- id: modulation
  label: Modulator After
  dtype: enum
  default: "none"
  options: ["none", "bpsk", "qpsk", "framed"]
  option_labels: ["None", "Frame Modulator, BPSK", "Frame Modulator, QPSK", "Sync Framer"]
  hide: ${ 'part' if modulation == 'none' else 'none' }
- id: floor_snr
  label: Floor Es/N0 (dB)
  dtype: raw
  default: "None"
  hide: ${ 'part' if scheme in ['layered'] else 'all' }
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: ${ 'part' if scheme in ['layered'] else 'all' }
- id: coder
  label: Source Coder
  dtype: enum
  default: "None"
  options: ["None", "1", "2"]
  option_labels: ["The usual", "1", "2"]
  hide: ${ 'part' if scheme in ['layered'] else 'all' }
- id: protection
  label: Protection
  dtype: string
  default: "planned"
  hide: ${ 'part' if scheme in ['spiht'] else 'all' }
- id: packet_bits
  label: Packet Bits
  dtype: int
  default: "400"
  hide: ${ 'part' if scheme in ['spiht'] else 'all' }
- id: interleaver
  label: Interleaver
  dtype: int
  default: "4096"
  hide: ${ 'part' if scheme in ['spiht'] else 'all' }
- id: wavelet
  label: Wavelet
  dtype: string
  default: "db2"
  hide: ${ 'part' if scheme in ['scalar'] else 'all' }
- id: levels
  label: Levels
  dtype: int
  default: "3"
  hide: ${ 'part' if scheme in ['scalar'] else 'all' }
- id: band_bits
  label: Band Bits
  dtype: string
  default: "8"
  hide: ${ 'part' if scheme in ['scalar'] else 'all' }
- id: codebook
  label: Codebook
  dtype: file_open
  default: ""
  hide: ${ 'part' if scheme in ['vq'] else 'all' }
- id: rcpc_rate
  label: RCPC Rate
  dtype: string
  default: ""
  hide: ${ 'part' if scheme in ['scalar', 'vq'] else 'all' }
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
  dtype: float

asserts:
- ${ symbols >= 0 }
- ${ -30 <= design_snr <= 60 }
- ${ floor_snr is None or floor_snr <= design_snr }
- ${ 16 <= packet_bits <= 4096 }

templates:
  imports: import jscd
  make: |-
    jscd.image_transmitter('${scheme}', ${symbols}, ${design_snr}, '${design_channel}',
        callsign=${callsign}, caption=${caption}, number=${number},
        seconds=${seconds}, symbol_rate=${symbol_rate},
    % if modulation != 'none':
        modulation='${modulation}',
    % endif
    % if scheme == 'layered':
        floor_snr=${floor_snr}, model=${model}, coder=${coder})
    % elif scheme == 'spiht':
        protection=${protection}, packet_bits=${packet_bits}, interleaver=${interleaver})
    % elif scheme == 'scalar':
        wavelet=${wavelet}, levels=${levels}, band_bits=${band_bits}, rcpc_rate=${rcpc_rate})
    % else:
        codebook=${codebook}, rcpc_rate=${rcpc_rate})
    % endif
  callbacks:
  - set_symbols(${symbols})
  - set_seconds(${seconds})
  - set_symbol_rate(${symbol_rate})
  - set_design_snr(${design_snr})
  - set_floor_snr(${floor_snr})
  - set_model(${model})
  - set_protection(${protection})
  - set_packet_bits(${packet_bits})
  - set_interleaver(${interleaver})
  - set_wavelet(${wavelet})
  - set_levels(${levels})
  - set_band_bits(${band_bits})
  - set_codebook(${codebook})
  - set_rcpc_rate(${rcpc_rate})
  - set_callsign(${callsign})
  - set_caption(${caption})
  - set_number(${number})

documentation: |-
  Pictures in, channel symbols of +1 and -1 out: a segment for each picture, tagged packet_len.
  For hybrid and QAM, see the Complex Transmitter.

  Scheme: Layered sends the best picture. The others are the three papers' links.

  Symbols: the most that a picture may take; 0 means 0.5 a pixel for grey and 1 for colour.

  Seconds: the same as an air time at the Symbol Rate. Leave Symbols 0 to use it.

  Design Es/N0: the SNR at which the whole picture should arrive.

  Design Channel: the kind of noise that the protection is planned for.

  Modulator After: name the block that follows, and its overhead is counted.

  Floor Es/N0: the weakest signal that still gives a picture; None means 5 dB under the design.

  Model: a source model from jscd train; empty for the shipped one.

  Protection: planned, paper, or rates such as 8/24x3,2/5,1/2.

  Packet Bits: the source bits under each CRC.

  Interleaver: its window in symbols; 1 turns it off.

  Wavelet: a discrete one of PyWavelets. Levels: of the transform.

  Band Bits: from 0 to 10. One number for all bands, or from the low band on, one for each level
  or each band.

  Codebook: one from jscd train; empty for the shipped one.

  RCPC Rate: empty for no channel code, or a rate such as 1/2.

  Call Sign, Caption: these travel with each picture; empty for none.

  First Number: the pictures are numbered from this one on; 0 for no numbers.

  Source Coder: 2 is sharper and slower. The usual is 1, which a 1.0 receiver can read.

file_format: 1

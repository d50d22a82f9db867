id: jscd_image_receiver
label: Image Receiver
category: '[JSCD]'
flags: [python]

parameters:
- id: decoder
  label: Decoder
  dtype: enum
  default: "best"
  options: ["best", "sova", "apri-sova", "list", "joint", "none", "median", "mean", "mohr", "index", "index-median", "mmse"]
  option_labels: ["Best for the scheme", "SPIHT: SOVA", "SPIHT: APRI-SOVA", "SPIHT: List", "SPIHT: Joint", "Scalar, VQ: none", "Scalar, VQ: median", "Scalar: mean", "Scalar: Mohr", "VQ: index filter", "VQ: index filter + median", "Scalar, VQ: MMSE"]
- id: updates
  label: Updates a Pass
  dtype: int
  default: "8"
  hide: part
- id: combine
  label: Combine Passes
  dtype: bool
  default: "True"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part
- id: effort
  label: Effort (paths)
  dtype: int
  default: "1024"
  hide: ${ 'part' if decoder in ['best', 'list', 'joint'] else 'all' }
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: ${ 'part' if decoder in ['best', 'joint'] else 'all' }
- id: priors
  label: Priors
  dtype: file_open
  default: ""
  hide: ${ 'part' if decoder in ['apri-sova'] else 'all' }
- id: codebook
  label: Codebook
  dtype: file_open
  default: ""
  hide: ${ 'part' if decoder in ['best', 'none', 'median', 'index', 'index-median', 'mmse'] else 'all' }
- id: index_threshold
  label: Index Threshold
  dtype: string
  default: "60"
  hide: ${ 'part' if decoder in ['index', 'index-median'] else 'all' }
- id: max_pixels
  label: Max Pixels
  dtype: int
  default: "67108864"
  hide: part

inputs:
- domain: stream
  dtype: float

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: status
  optional: true

asserts:
- ${ 1 <= updates <= 1000 }
- ${ 1 <= effort <= 16384 }
- ${ max_pixels >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.image_receiver(${ None if decoder == 'best' else repr(decoder) }, ${updates}, ${combine},
        effort=${effort}, model=${model}, priors=${priors},
        codebook=${codebook}, index_threshold=${index_threshold}, max_pixels=${max_pixels})

documentation: |-
  LLRs in (positive for bit 1, 0 when erased), pictures out. The stream's header tells it
  the scheme and size. It takes whole streams tagged packet_len, one untagged stream that
  ends with the flowgraph, or a Demodulator's segments, whose passes it adds up.

  Updates a Pass: how often it tries to decode; each better picture is sent.

  Combine Passes: turn it off to decode each pass of a repeated picture afresh.

  Effort: the most paths that a search keeps, which caps the time spent on a packet.

  Max Pixels: a larger picture is refused, which bounds the memory of an unattended station.

  status: the picture's metadata alone, with the layers or packets good and lost, and how
  many each stage rescued.

file_format: 1

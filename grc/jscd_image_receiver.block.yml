id: jscd_image_receiver
label: Image Receiver
category: '[JSCD]/Whole links'
flags: [python]

parameters:
- id: decoder
  label: Decoder
  dtype: enum
  default: "best"
  options: ["best", "sova", "apri-sova", "list", "joint", "none", "median", "mean", "mohr", "index", "index-median", "mmse", "base"]
  option_labels: ["Best for the scheme", "SPIHT: SOVA", "SPIHT: APRI-SOVA", "SPIHT: List", "SPIHT: Joint", "Scalar, VQ: none", "Scalar, VQ: median", "Scalar: mean", "Scalar: Mohr", "VQ: index filter", "VQ: index filter + median", "Scalar, VQ: MMSE", "Hybrid: base alone"]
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
  hide: ${ 'part' if decoder in ['best', 'joint', 'base'] else 'all' }
- id: enhance
  label: Enhance
  dtype: enum
  default: "auto"
  options: ["auto", "on", "off"]
  option_labels: ["For source coder 2", "On", "Off"]
  hide: part
- id: variance_model
  label: Variance Model
  dtype: file_open
  default: ""
  hide: ${ 'part' if decoder in ['best'] else 'all' }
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
- domain: message
  id: waiting
  optional: true

asserts:
- ${ 1 <= updates <= 1000 }
- ${ 1 <= effort <= 16384 }
- ${ max_pixels >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.image_receiver(${ None if decoder == 'best' else repr(decoder) }, ${updates}, ${combine},
        effort=${effort}, model=${model}, variance_model=${variance_model}, priors=${priors},
        codebook=${codebook}, index_threshold=${index_threshold}, max_pixels=${max_pixels},
        enhance='${enhance}')
  callbacks:
  - set_updates(${updates})
  - set_combine(${combine})
  - set_effort(${effort})
  - set_model(${model})
  - set_variance_model(${variance_model})
  - set_priors(${priors})
  - set_codebook(${codebook})
  - set_index_threshold(${index_threshold})
  - set_max_pixels(${max_pixels})

documentation: |-
  LLRs in (positive for bit 1, 0 when erased), pictures out. The stream's header tells it the
  scheme and size. It takes whole streams, with or without packet_len tags, and the pieces of a
  Frame Demodulator or Sync Deframer, whose passes it adds up.

  Decoder: one of the scheme that is sent.

  Updates a Pass: how often it tries to decode; each better picture is sent.

  Combine Passes: turn it off to decode each pass of a repeated picture afresh.

  Effort: the most paths that a search keeps, which caps the time spent on a packet.

  Model, Variance Model, Codebook: the files that the sender used; empty for the shipped ones.

  Priors: APRI-SOVA's tables from jscd train; empty for the paper's.

  Index Threshold: how far from its median a VQ index is replaced, or formula for the paper's
  estimate.

  Max Pixels: a larger picture is refused, which bounds the memory of an unattended station.

  status: the picture's metadata alone, with the layers or packets good and lost.

  waiting: while frames are heard and no picture has come, the sender, the SNR and how much has
  been gathered. Wire it to an Image Display.

  Enhance: sharpens each picture with a small network. Turn it off to save time.

file_format: 1

id: jscd_complex_receiver
label: Complex Receiver
category: '[JSCD]/Whole links'
flags: [python]

parameters:
- id: decoder
  label: Decoder
  dtype: enum
  default: "best"
  options: ["best", "base"]
  option_labels: ["Best for the scheme", "Hybrid: base alone"]
- id: updates
  label: Updates a Pass
  dtype: int
  default: "8"
  hide: part
- id: model
  label: Model
  dtype: file_open
  default: ""
  hide: part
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
  hide: part
- id: max_pixels
  label: Max Pixels
  dtype: int
  default: "67108864"
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: status
  optional: true

asserts:
- ${ 1 <= updates <= 1000 }
- ${ max_pixels >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.complex_receiver(${ None if decoder == 'best' else repr(decoder) }, ${updates},
        model=${model}, variance_model=${variance_model}, max_pixels=${max_pixels},
        enhance='${enhance}')
  callbacks:
  - set_updates(${updates})
  - set_model(${model})
  - set_variance_model(${variance_model})
  - set_max_pixels(${max_pixels})

documentation: |-
  A Complex Transmitter's symbols in, pictures out. It finds their gain, phase and noise from
  the header, which must hold for the whole picture. For a carrier offset or a clock error, use
  a Complex Modulator and a Frame Demodulator.

  Decoder: leave it, or see what the digital base of a hybrid stream gives alone.

  Updates a Pass: how often it tries to decode; each better picture is sent.

  Model: a source model from jscd train; empty for the shipped one.

  Variance Model: for hybrid, one from jscd train; empty for the shipped one.

  Max Pixels: a larger picture is refused, which bounds the memory.

  status: the picture's metadata alone.

  Enhance: sharpens each picture with a small network. Turn it off to save time.

file_format: 1

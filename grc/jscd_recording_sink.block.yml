id: jscd_recording_sink
label: Recording Sink
category: '[JSCD]/Radio'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: ""
- id: sample_format
  label: Format
  dtype: enum
  default: "auto"
  options: ["auto", "cf32", "cs16", "cs8", "cu8", "wav", "sigmf"]
  option_labels: ["By the file's ending", "cf32", "cs16", "cs8 (hackrf_transfer)", "cu8 (rtl_sdr)", "WAV", "SigMF"]
- id: rate
  label: Sample Rate
  dtype: real
  default: "153600"

inputs:
- domain: stream
  dtype: complex

asserts:
- ${ len(path) > 0 }
- ${ rate >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.recording_sink(${path}, ${ None if sample_format == 'auto' else repr(sample_format) }, ${rate})

documentation: |-
  Writes a recording of I and Q, which appears when the flowgraph ends. WAV (16 bits) and
  SigMF (float) store the Sample Rate.

file_format: 1

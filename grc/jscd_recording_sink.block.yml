id: jscd_recording_sink
label: Recording Sink
category: '[JSCD]/Modems and radios'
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
  Writes a recording of I and Q.

  File: it appears when the flowgraph ends.

  Format: by the file's ending, unless you choose one.

  Sample Rate: WAV (16 bits) and SigMF (float) store it.

file_format: 1

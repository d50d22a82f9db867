id: jscd_recording_source
label: Recording Source
category: '[JSCD]/Radio'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_open
  default: ""
- id: sample_format
  label: Format
  dtype: enum
  default: "auto"
  options: ["auto", "cf32", "cs16", "cs8", "cu8", "wav", "sigmf"]
  option_labels: ["By the file's ending", "cf32", "cs16", "cs8 (hackrf_transfer)", "cu8 (rtl_sdr)", "WAV", "SigMF"]

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ len(path) > 0 }

templates:
  imports: import jscd
  make: |-
    jscd.recording_source(${path}, ${ None if sample_format == 'auto' else repr(sample_format) })

documentation: |-
  Plays a recording of I and Q once, with full scale at 1, and then lets the flowgraph end.
  WAV may be of 8, 16, 24 or 32 bits or float; SigMF of any complex data type.

file_format: 1

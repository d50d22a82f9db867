id: jscd_recording_source
label: Recording Source
category: '[JSCD]/Modems and radios'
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
  options: ["auto", "cf32", "cs16", "cs8", "cu8", "wav", "sigmf", "ziq", "sdriq", "flac", "ogg", "gr-meta"]
  option_labels: ["By the file's ending", "cf32", "cs16", "cs8 (hackrf_transfer)", "cu8 (rtl_sdr)", "WAV", "SigMF", "ZIQ (SatDump)", "sdriq (SDRangel)", "FLAC", "Ogg", "File Meta Sink"]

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
  Plays a recording once, with full scale at 1, and then lets the flowgraph end. It may be
  compressed by gzip or zstd. One channel of audio comes out as I, with Q at zero.

  File: from gr-jscd or another SDR program.

  Format: by the file's ending, unless you choose one.

file_format: 1

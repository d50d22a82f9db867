id: jscd_radio_sink
label: Radio Sink
category: '[JSCD]/Modems and radios'
flags: [python]

parameters:
- id: device
  label: Device
  dtype: string
  default: "driver=hackrf"
- id: freq
  label: Frequency (Hz)
  dtype: real
  default: "0"
- id: rate
  label: Sample Rate
  dtype: real
  default: "2e6"
- id: gain
  label: Gain (dB)
  dtype: raw
  default: "None"
- id: antenna
  label: Antenna
  dtype: string
  default: ""
  hide: part
- id: ppm
  label: Crystal Error (ppm)
  dtype: real
  default: "0"
  hide: part
- id: stream_args
  label: Stream Arguments
  dtype: string
  default: ""
  hide: part

inputs:
- domain: stream
  dtype: complex

asserts:
- ${ rate >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.radio_sink(${device}, ${freq}, ${rate}, ${gain}, ${antenna}, ${ppm}, ${stream_args})
  callbacks:
  - set_freq(${freq})
  - set_gain(${gain})
  - set_ppm(${ppm})

documentation: |-
  Sends baseband through a SoapySDR radio. It checks the frequency, rate and gain and reads them
  back before anything is sent, and it lets the flowgraph end only when the last sample is on
  the air.

  Device: the driver, such as driver=hackrf, driver=plutosdr, driver=lime or driver=uhd.

  Frequency: one on which you may transmit.

  Sample Rate: one that the radio offers.

  Gain: None means the radio's lowest.

  Antenna: empty leaves the radio's own choice.

  Crystal Error: how much too fast the crystal runs. It corrects the frequency; give the
  Modulator the same number to correct the symbol rate.

  Stream Arguments: for the driver, such as buffers=30.

file_format: 1

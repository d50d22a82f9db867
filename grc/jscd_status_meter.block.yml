id: jscd_status_meter
label: Status Meter
category: '[JSCD]/Measuring and showing'
flags: [python]

parameters:
- id: key
  label: Figure
  dtype: string
  default: "psnr"
- id: previews
  label: Previews
  dtype: bool
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part
- id: points
  label: Points
  dtype: int
  default: "1"
  hide: part
- id: seconds
  label: Seconds
  dtype: real
  default: "60"
  hide: ${ 'part' if points > 1 else 'all' }
- id: timeout
  label: Timeout (s)
  dtype: real
  default: "0"
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: float

asserts:
- ${ points >= 1 }
- ${ seconds >= 1 }

templates:
  imports: import jscd
  make: |-
    jscd.status_meter(${key}, ${previews}, ${points}, ${seconds}, ${timeout})
  callbacks:
  - set_key(${key})
  - set_previews(${previews})
  - set_seconds(${seconds})
  - set_timeout(${timeout})

documentation: |-
  Pictures or status messages in; out, one of their figures as a stream for a QT GUI sink, five
  times a second. It needs no throttle.

  Figure: psnr or psnr_mean after a PSNR Probe, progress from a receiver, snr or position from a
  demodulator, or any other number in the metadata.

  Previews: whether to count pictures whose pass is still going on.

  Points: 1 for a Number Sink. For a Time Sink, give both the same number, and the plot scrolls.

  Seconds: the time that those points cover.

  Timeout: the value falls to 0 after this long without one; 0 holds it for ever.

file_format: 1

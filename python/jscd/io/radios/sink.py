"""Samples to a radio, made ahead of it: some radios queue only a few milliseconds."""

import queue
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from jscd.arrays import Samples
from jscd.io.radios import soapy
from jscd.io.radios.flow import WAIT_SECONDS, Flow
from jscd.io.radios.radio import Radio, RadioSettings

PUSH_SAMPLES = 2**18
"""Enough silence to push out a driver's part-filled buffer."""

_AHEAD_SECONDS = 0.5
_LATENCY_SECONDS = 0.5  # from a radio's start to its first sample on the air
_LATE_SECONDS = 0.002  # less may be only the difference between its clock and ours
_WORST_CLOCK = 2e-4
_LAST_SAMPLES = 1024


class RadioSink:
    """A radio that is checked and tuned when made, and starts sending at the first samples."""

    def __init__(self, settings: RadioSettings) -> None:
        self._radio = Radio(settings, soapy.TX)
        self.rate = self._radio.rate
        self._flow = Flow(self._radio, self._send_bursts)
        self._queue: queue.Queue[Samples | None] = queue.Queue()  # None allows a pause
        self._queued = self._sent = self._underruns = 0
        self._started = self._due = 0.0
        try:
            self.retune(settings)
        except BaseException:
            self.close()
            raise

    def retune(self, settings: RadioSettings) -> None:
        """To another frequency and gain, which are checked and read back."""
        self._radio.settings = settings
        self._radio.tune()
        self._radio.set_gain()

    def write(self, samples: Samples, is_over: Callable[[], bool] = lambda: False) -> None:
        """Queues them. It waits only while it is far enough ahead of the radio."""
        self._queued += samples.size
        self._queue.put(np.array(samples, np.complex64))
        self._flow.start()
        self._wait_while(lambda: self._queued - self._sent > _AHEAD_SECONDS * self.rate, is_over)

    def pause(self) -> None:
        """Ends the burst here, unless more samples have come by the time that these are sent."""
        if self._queued:
            self._queue.put(None)

    def drain(self, is_over: Callable[[], bool] = lambda: False) -> None:
        """Waits until the last sample is on the air: drivers drop their queue when they close."""
        self.pause()
        self._wait_while(lambda: self._queue.unfinished_tasks > 0, is_over)
        end = self._due + _LATENCY_SECONDS + _WORST_CLOCK * (self._due - self._started)
        self._wait_while(lambda: time.monotonic() < end, is_over)

    def close(self) -> None:
        """Stops sending at once."""
        self._flow.close()

    def _wait_while(self, condition: Callable[[], bool], is_over: Callable[[], bool]) -> None:
        self._flow.check()
        while condition() and not is_over():
            time.sleep(WAIT_SECONDS / 5)
            self._flow.check()

    def _send_bursts(self) -> None:
        is_in_burst = False
        while not self._flow.is_closing:
            with suppress(queue.Empty):
                if (samples := self._queue.get(timeout=WAIT_SECONDS)) is not None:
                    if not is_in_burst:
                        time.sleep(WAIT_SECONDS)  # the maker's head start
                        is_in_burst, self._started = True, time.monotonic()
                    self._send(samples)
                    self._sent += samples.size
                elif is_in_burst and not any(each is not None for each in list(self._queue.queue)):
                    self._send(np.zeros(PUSH_SAMPLES, np.complex64))
                    self._send(np.zeros(_LAST_SAMPLES, np.complex64), ends_burst=True)
                    is_in_burst = False
                self._queue.task_done()

    def _send(self, samples: Samples, ends_burst: bool = False) -> None:
        """Few drivers tell of an underrun, so the clock does."""
        while samples.size and not self._flow.is_closing:
            now = time.monotonic()
            is_late = now > max(self._due + _LATE_SECONDS, self._started + _LATENCY_SECONDS)
            count = self._flow.transfer(samples, ends_burst)
            if count == soapy.UNDERFLOW or (is_late and count > 0):
                self._underruns += 1
                self._flow.warn(f"the radio ran out of samples (underruns: {self._underruns})")
            if count > 0:
                self._due, samples = max(self._due, now) + count / self.rate, samples[count:]

"""Samples from a radio."""

import math
import queue
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from jscd.arrays import Samples
from jscd.errors import InputError
from jscd.io.radios import soapy
from jscd.io.radios.flow import WAIT_SECONDS, Flow
from jscd.io.radios.radio import Radio, RadioSettings

_STRETCH = 2**17
_MOST_QUEUED = 256  # stretches: 268 MB


class RadioSource:
    """A radio whose samples are centred on the frequency of its settings."""

    def __init__(self, settings: RadioSettings) -> None:
        self._radio = Radio(settings, soapy.RX)
        self.rate = self._radio.rate
        self._flow, self._quarters = Flow(self._radio, self._read), 0
        self._stretches: queue.Queue[Samples] = queue.Queue()

    def listen(self, width: float) -> Iterator[Samples]:
        """What it hears, with an empty stretch whenever nothing comes for a while.

        Where a signal `width` hertz wide fits there, the radio is tuned a quarter of its rate to
        one side, so that its DC spike is not in the signal.
        """
        self._quarters = self._tune_aside(self.rate >= 3.5 * width)
        self._radio.set_gain()
        self._flow.start()
        while True:
            try:
                yield self._stretches.get(timeout=WAIT_SECONDS)
            except queue.Empty:
                self._flow.check()
                yield np.empty(0, np.complex64)

    def close(self) -> None:
        """Frees the radio."""
        self._flow.close()

    def _tune_aside(self, has_room: bool) -> int:
        for quarters in (-1, 1) if has_room else ():
            with suppress(InputError):
                self._radio.tune(quarters * self.rate / 4)
                return quarters
        self._radio.tune()
        return 0

    def _read(self) -> None:
        """It reads on while a picture is decoded, or the driver would overflow."""
        length = min(_STRETCH, 4 * math.ceil(self.rate * WAIT_SECONDS / 4))
        turns = np.resize(1j ** (self._quarters * np.arange(4)), length).astype(np.complex64)
        samples, filled = np.empty(length, np.complex64), 0
        try:
            while not self._flow.is_closing:
                if (count := self._flow.transfer(samples[filled:])) == soapy.OVERFLOW:
                    self._flow.warn("samples were lost, since the radio's buffer overflowed")
                filled += max(count, 0)
                if filled == length and self._stretches.qsize() >= _MOST_QUEUED:
                    self._flow.warn("samples were lost, since the receiver is falling behind")
                elif filled == length:
                    self._stretches.put(samples * turns)
                filled %= length
        finally:
            self._stretches.put(samples[:filled] * turns[:filled])

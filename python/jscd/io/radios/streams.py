"""Samples to and from a radio, with a watch on whether they still flow."""

import logging
import math
import queue
import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import NoReturn

import numpy as np

from jscd.arrays import Samples
from jscd.errors import InputError
from jscd.io.radios import soapy
from jscd.io.radios.radio import Radio, Settings
from jscd.io.radios.soapy import SoapyError

PUSH_SAMPLES = 2**18
"""Enough silence to push out a driver's part-filled buffer."""

_WAIT_SECONDS = 0.1
_DEAD_SECONDS = 4
_LATENCY_SECONDS = 0.5  # from a radio's start to its first sample on the air
_WORST_CLOCK = 2e-4
_STRETCH = 2**17
_MOST_QUEUED = 256  # stretches: 268 MB
_WARNING_SECONDS = 10
_STOPPED = "has stopped (was it unplugged?)"

_log = logging.getLogger(__name__)


class _Flow:
    """Moves samples, and gives up when none has moved for a while."""

    def __init__(self, radio: Radio) -> None:
        self._radio = radio
        with radio.blaming("cannot start its stream"):
            radio.device.start(radio.settings.stream_arguments)
        self._waited = 0.0

    def transfer(self, samples: Samples) -> int:
        """Returns how many samples moved, or a negative code."""
        with self._radio.blaming(_STOPPED):
            started = time.monotonic()
            count = self._radio.device.transfer(samples, _WAIT_SECONDS)
            if count <= 0 and count != soapy.OVERFLOW:
                time.sleep(_WAIT_SECONDS / 100)
            self._waited = 0 if count > 0 else self._waited + min(time.monotonic() - started, 1)
            if self._waited > _DEAD_SECONDS:
                raise SoapyError(soapy.describe(count or soapy.TIMEOUT))
        return count

    def transfer_apart(self, samples: Samples) -> int:
        """The same in a thread of its own, since a driver may ignore its timeout for good."""
        outcomes: queue.SimpleQueue[int | InputError] = queue.SimpleQueue()

        def transfer() -> None:
            try:
                outcomes.put(self.transfer(samples))
            except InputError as error:
                outcomes.put(error)

        threading.Thread(target=transfer, daemon=True).start()
        try:
            outcome = outcomes.get(timeout=_DEAD_SECONDS)
        except queue.Empty:
            self._radio.abandon()
            _give_up_on(self._radio)
        if isinstance(outcome, InputError):
            raise outcome
        return outcome


def _give_up_on(radio: Radio) -> NoReturn:
    with radio.blaming(_STOPPED):
        raise SoapyError("its driver does not answer")


class RadioSink:
    """A radio that is checked and tuned when made, and starts sending at the first samples."""

    def __init__(self, settings: Settings) -> None:
        self._radio = Radio(settings, soapy.TX)
        self.rate = self._radio.rate
        self._flow: _Flow | None = None
        self._started = self._due = 0.0
        try:
            self.retune(settings)
        except BaseException:
            self.close()
            raise

    def retune(self, settings: Settings) -> None:
        """To another frequency and gain, which are checked and read back."""
        self._radio.settings = settings
        self._radio.tune()
        self._radio.set_gain()

    def write(self, samples: Samples, is_over: Callable[[], bool] = lambda: False) -> None:
        """Returns once the driver has them all, which is before they are on the air."""
        if not self._flow:
            self._flow, self._started = _Flow(self._radio), time.monotonic()
        flow, samples = self._flow, np.array(samples, np.complex64)
        while samples.size and not is_over():
            count = max(flow.transfer_apart(samples), 0)
            self._due = max(self._due, time.monotonic()) + count / self.rate
            samples = samples[count:]

    def drain(self, is_over: Callable[[], bool] = lambda: False) -> None:
        """Waits until the last sample is on the air: drivers drop their queue when they close."""
        if not self._flow:
            return
        margin = _LATENCY_SECONDS + _WORST_CLOCK * (self._due - self._started)
        end = self._due + margin
        for _ in range(math.ceil((PUSH_SAMPLES + margin * self.rate) / _STRETCH)):
            self.write(np.zeros(_STRETCH, np.complex64), is_over)
        while time.monotonic() < end and not is_over():
            time.sleep(_WAIT_SECONDS / 2)

    def close(self) -> None:
        """Stops sending at once."""
        self._radio.close()


class RadioSource:
    """A radio whose samples are centred on the frequency of its settings."""

    def __init__(self, settings: Settings) -> None:
        self._radio = Radio(settings, soapy.RX)
        self.rate = self._radio.rate
        self._stretches: queue.Queue[Samples | Exception] = queue.Queue()
        self._closing, self._warned = threading.Event(), -math.inf

    def listen(self, width: float) -> Generator[Samples, None, None]:
        """What it hears, with an empty stretch whenever nothing comes for a while.

        Where a signal `width` hertz wide fits there, the radio is tuned a quarter of its rate to
        one side, so that its DC spike is not in the signal.
        """
        quarters = self._tune_aside(self.rate >= 3.5 * width)
        self._radio.set_gain()
        reader = threading.Thread(
            target=self._read, args=[_Flow(self._radio), quarters], daemon=True
        )
        reader.start()
        heard_at = time.monotonic()
        try:
            while True:
                try:
                    stretch = self._stretches.get(timeout=_WAIT_SECONDS)
                except queue.Empty:
                    if time.monotonic() > heard_at + 2 * _DEAD_SECONDS:
                        _give_up_on(self._radio)
                    stretch = np.empty(0, np.complex64)
                if isinstance(stretch, Exception):
                    raise stretch
                yield stretch
                heard_at = time.monotonic() if stretch.size else heard_at
        finally:
            self._closing.set()
            reader.join(1)
            if reader.is_alive():
                self._radio.abandon()

    def close(self) -> None:
        """Frees the radio. Close the generator of listen() first."""
        self._radio.close()

    def _tune_aside(self, has_room: bool) -> int:
        for quarters in (-1, 1) if has_room else ():
            with suppress(InputError):
                self._radio.tune(quarters * self.rate / 4)
                return quarters
        self._radio.tune()
        return 0

    def _read(self, flow: _Flow, quarters: int) -> None:
        """In a thread of its own, so that decoding a picture does not overflow the driver."""
        turns = np.resize(np.complex64(1j**quarters) ** np.arange(4), _STRETCH).astype(np.complex64)
        length = min(_STRETCH, 4 * math.ceil(self.rate * _WAIT_SECONDS / 4))
        samples, filled = np.empty(length, np.complex64), 0
        try:
            while not self._closing.is_set():
                if (count := flow.transfer(samples[filled:])) == soapy.OVERFLOW:
                    self._warn("the radio's buffer overflowed")
                filled += max(count, 0)
                if filled == length and self._stretches.qsize() >= _MOST_QUEUED:
                    self._warn("the receiver is falling behind")
                elif filled == length:
                    self._stretches.put(samples * turns[:length])
                filled %= length
        except InputError as error:
            self._stretches.put(samples[:filled] * turns[:filled])
            self._stretches.put(error)

    def _warn(self, cause: str) -> None:
        if time.monotonic() > self._warned + _WARNING_SECONDS:
            self._warned = time.monotonic()
            _log.warning("samples were lost, since %s; a lower --rate helps", cause)

"""Turning a receiver's figures into streams that stock sinks plot."""

import time
from collections import deque
from typing import Any

import numpy as np
import pmt

from jscd import checks
from jscd.blocks import pdu
from jscd.blocks.base import IN
from jscd.blocks.stream_block import StreamBlock

_TICK_SECONDS, _MOST_TICKS = 0.2, 100


class status_meter(StreamBlock):
    """One figure of the messages on `in`, such as psnr, snr or progress, as a stream of floats.

    Five times a second it gives the latest value, or the last `seconds` in that many `points`. The
    value falls to 0 after `timeout` seconds without one, unless that is 0.
    """

    SETTINGS = ("key", "previews", "seconds", "timeout")

    def __init__(
        self,
        key: str = "psnr",
        previews: bool = False,
        points: int = 1,
        seconds: float = 60,
        timeout: float = 0,
    ) -> None:
        self._points = checks.integer("points", points, 1, 2**16)
        self._set_up(key=key, previews=previews, seconds=seconds, timeout=timeout)
        self._history: deque[tuple[float, float]] = deque(maxlen=2**16)
        self._last_tick, self._is_fresh = 0, False
        super().__init__(outputs=[np.float32])
        self._handle(IN, self._note)

    def on_start(self) -> None:
        """Starts the clock of its ticks."""
        super().on_start()
        self._last_tick = int(time.monotonic() / _TICK_SECONDS)

    def advance(self) -> None:
        """Emits the values of each tick that is due."""
        now, has_ended = time.monotonic(), self.finished()
        if self.has_output() or (has_ended and not self._is_fresh):
            return
        # All meters tick together and miss no tick, or a sink would plot one behind the other.
        tick = int(now / _TICK_SECONDS)
        if not (due := min(tick - self._last_tick, _MOST_TICKS) or has_ended):
            time.sleep(_TICK_SECONDS / 10)
            return
        self._last_tick, self._is_fresh = tick, False
        when, values = np.array([(-np.inf, 0), *self._history]).T
        times = now - np.linspace(0, self._seconds, self._points)[::-1]
        latest = np.searchsorted(when, times, side="right") - 1
        is_stale = times - when[latest] > (self._timeout or np.inf)
        self.emit(None, np.tile(np.where(is_stale, 0, values[latest]).astype(np.float32), due))

    def _configure(self, key: str, previews: bool, seconds: float, timeout: float) -> None:
        spans = checks.number("seconds", seconds, 1, 1e6), checks.number("timeout", timeout, 0, 1e6)
        self._key, self._previews, (self._seconds, self._timeout) = key, previews, spans

    def _note(self, message: Any) -> None:
        with self.guarded():
            meta = pdu.pmt_to_meta(pmt.car(message) if pmt.is_pair(message) else message)
            value = meta.get(self._key)
            if isinstance(value, int | float) and (self._previews or not meta.get("preview")):
                self._history.append((time.monotonic(), value))
                self._is_fresh = True

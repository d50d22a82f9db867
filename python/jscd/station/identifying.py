"""When the call sign is sent in Morse."""

import logging
import math
import time
from collections.abc import Iterator

import numpy as np

from jscd.carriers.base import Carrier, Medium
from jscd.errors import InputError
from jscd.options import number

MORSE = number(
    "morse",
    (0, 1440),
    None,
    "MINUTES",
    "also send --callsign in Morse: first, last, and at least this often",
)

_log = logging.getLogger(__name__)


class Identifier:
    """Before the first pass, at the end, and whenever a pass or a wait would outlast `minutes`."""

    def __init__(self, minutes: float | None, carrier: Carrier, callsign: str) -> None:
        self._interval = math.inf if minutes is None else 60 * minutes
        if minutes is not None and (not callsign or carrier.MEDIUM is Medium.BITS):
            raise InputError(
                "--morse needs --callsign, and cannot go with bytes for a modem or a chip"
            )
        self._carrier, self._callsign = carrier, callsign
        self._last, self._air_seconds = -math.inf, 0.0
        self._has_warned = self.is_owed = False

    def before_pass(self, seconds: float) -> Iterator[np.ndarray]:
        """The samples to send before a pass of that length, if any."""
        if 0 < self._interval < seconds and not self._has_warned:
            self._has_warned = True
            _log.warning("a pass takes longer than --morse, which is sent only between passes")
        self.is_owed = self._interval < math.inf
        yield from self.if_due_within(seconds)
        self._air_seconds, self.is_owed = self._air_seconds + seconds, self._interval < math.inf

    def if_due_within(self, seconds: float) -> Iterator[np.ndarray]:
        """The call sign, if it is owed and cannot wait that long."""
        # A file is written faster than it is played, and a watched folder may be slower.
        if max(time.monotonic() - self._last, self._air_seconds) + seconds > self._interval:
            yield from self.if_owed()

    def if_owed(self) -> Iterator[np.ndarray]:
        """The call sign, if it is asked for and anything has been sent since the last."""
        if self.is_owed:
            self._last, self._air_seconds = time.monotonic(), 0.0
            yield from self._carrier.morse(self._callsign)
            self.is_owed = False

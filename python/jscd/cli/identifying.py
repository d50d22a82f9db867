"""When `jscd tx` sends its call sign in Morse."""

import argparse
import logging
import math
import time
from collections.abc import Iterator

import numpy as np

from jscd import checks
from jscd.carriers.base import Carrier
from jscd.errors import InputError


class Identifier:
    """Before the first pass, before any that would end after the interval, and at the end."""

    def __init__(self, args: argparse.Namespace, carrier: Carrier, callsign: str) -> None:
        self._interval = math.inf
        if args.morse is not None:
            self._interval = 60 * checks.number("morse", args.morse, 0, 1440)
            if not callsign or args.framed:
                raise InputError("--morse needs --callsign, and cannot go with --framed")
        self._carrier, self._callsign = carrier, callsign
        self._last, self._air_seconds = -math.inf, 0.0
        self._has_warned = False

    def before_pass(self, seconds: float) -> Iterator[np.ndarray]:
        """The samples to send before a pass of that length, if any."""
        if 0 < self._interval < seconds and not self._has_warned:
            self._has_warned = True
            logging.warning("a pass takes longer than --morse, which is sent only between passes")
        # A file is written faster than it is played, and a watched folder may be slower.
        if max(time.monotonic() - self._last, self._air_seconds) + seconds > self._interval:
            yield from self.at_end()
        self._air_seconds += seconds

    def at_end(self) -> Iterator[np.ndarray]:
        """The call sign, if it is asked for at all."""
        if self._interval < math.inf:
            self._last, self._air_seconds = time.monotonic(), 0.0
            yield from self._carrier.morse(self._callsign)

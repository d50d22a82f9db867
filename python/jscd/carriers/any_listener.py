"""Listening for several carriers in the same samples."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from jscd.carriers.base import Carrier
from jscd.carriers.listener import NEVER, Listener
from jscd.carriers.piece import Piece

_GAP_SECONDS = 0.1


class AnyListener:
    """Has the methods of a Listener, and the figures of the one that heard a frame last.

    Samples cannot be both sound and I and Q, so the first frame settles their medium. If two media
    give one at once, the earlier carrier's wins.
    """

    def __init__(self, carriers: Sequence[Carrier], may_be_silent: bool = False) -> None:
        self._carriers = {carrier.listener(): carrier for carrier in carriers}
        self._leader, *others = self._carriers
        self._leader.may_be_silent = may_be_silent
        self._run = self._leader, *NEVER
        for other in others:
            other.judges_level = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._leader, name)

    @property
    def carrier(self) -> Carrier:
        """The one that was heard last, or else the first."""
        return self._carriers[self._leader]

    @property
    def frames_heard(self) -> int:
        """By all of them."""
        return sum(listener.frames_heard for listener in self._carriers)

    @property
    def passed_over(self) -> set[str]:
        """By any of them."""
        return {cause for listener in self._carriers for cause in listener.passed_over}

    def feed(self, samples: np.ndarray) -> list[Piece]:
        """See Listener."""
        return self._each(lambda listener: listener.feed(samples))

    def idle(self) -> list[Piece]:
        """See Listener."""
        return self._each(lambda listener: listener.idle())

    def finish(self) -> list[Piece]:
        """See Listener."""
        pieces = self._each(lambda listener: listener.finish())
        self._run = self._leader, *NEVER
        return pieces

    def _note_run(self, listener: Listener, start: float, end: float) -> None:
        """Of frames with no gap between them."""
        last, first, until = self._run
        goes_on = last is listener and abs(start - until) < _GAP_SECONDS
        self._run = listener, first if goes_on else start, end

    def _each(self, step: Callable[[Listener], list[Piece]]) -> list[Piece]:
        heard = []
        for listener, carrier in self._carriers.items():
            listener.occupied = self._run[1:] if listener is not self._run[0] else NEVER
            for piece in step(listener):
                heard.append((piece, listener))
                self._note_run(listener, piece.seconds, piece.seconds + carrier.frame_seconds)
        if not heard:
            return []
        medium = self._carriers[heard[0][1]].MEDIUM
        self._carriers = {each: c for each, c in self._carriers.items() if c.MEDIUM is medium}
        heard = [(piece, listener) for piece, listener in heard if listener in self._carriers]
        if len(self._carriers) > 1:
            heard.sort(key=lambda pair: pair[0].seconds)
        self._leader = heard[-1][1]
        return [piece for piece, _ in heard]

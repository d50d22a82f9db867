"""Listening for several carriers in the same samples."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from jscd.carriers.base import Carrier
from jscd.carriers.listener import Listener
from jscd.carriers.piece import Piece


class AnyListener:
    """Has the methods of a Listener, and the figures of the one that heard a frame last.

    Samples cannot be both sound and I and Q, so the first frame settles their medium. If two media
    give one at once, the earlier carrier's wins.
    """

    def __init__(self, carriers: Sequence[Carrier], may_be_silent: bool = False) -> None:
        self._carriers = {carrier.listener(): carrier for carrier in carriers}
        self._leader, *others = self._carriers
        self._leader.may_be_silent = may_be_silent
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
        return self._each(lambda listener: listener.finish())

    def _each(self, step: Callable[[Listener], list[Piece]]) -> list[Piece]:
        if not (heard := [(piece, each) for each in self._carriers for piece in step(each)]):
            return []
        medium = self._carriers[heard[0][1]].MEDIUM
        self._carriers = {each: c for each, c in self._carriers.items() if c.MEDIUM is medium}
        heard = [(piece, listener) for piece, listener in heard if listener in self._carriers]
        if len(self._carriers) > 1:
            heard.sort(key=lambda pair: pair[0].seconds)
        self._leader = heard[-1][1]
        return [piece for piece, _ in heard]

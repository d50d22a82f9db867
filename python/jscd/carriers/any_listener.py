"""Listening for several carriers in the same samples."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from jscd.carriers.base import Carrier
from jscd.carriers.listener import Listener
from jscd.carriers.piece import Piece


class AnyListener:
    """Has the methods of a Listener, and the figures of the one that heard a frame last."""

    def __init__(self, carriers: Sequence[Carrier]) -> None:
        self._listeners = [carrier.listener() for carrier in carriers]
        self._leader = self._listeners[0]
        for other in self._listeners[1:]:
            other.judges_level = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._leader, name)

    @property
    def frames_heard(self) -> int:
        """By all of them."""
        return sum(listener.frames_heard for listener in self._listeners)

    @property
    def passed_over(self) -> set[str]:
        """By any of them."""
        return {cause for listener in self._listeners for cause in listener.passed_over}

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
        heard = [(piece, listener) for listener in self._listeners for piece in step(listener)]
        if len(self._listeners) > 1:
            heard.sort(key=lambda pair: pair[0].seconds)
        self._leader = heard[-1][1] if heard else self._leader
        return [piece for piece, _ in heard]

"""Telling which stream each frame belongs to, and its place there."""

from typing import Any, NamedTuple

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.piece import Piece
from jscd.carriers.sound.grid import Contents, Grid, Name

_MOST_WAITING = 16
# Set by trial, on the impairments of `python -m benchmarks.voice_limits`.
_LEAST_EVIDENCE, _LEAST_MARGIN = -4, 6  # nats: for a frame that was expected; between two numbers


class Frame(NamedTuple):
    """A frame that has been heard."""

    turn: int
    """Counts frames that follow each other on the air, heard or not."""
    contents: Contents
    signal: dict[str, Any]
    constellation: Samples
    seconds: float = 0.0


class FramePlacer:
    """Holds frames until enough of them have added up to their stream's name."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._waiting: tuple[Frame, ...] = ()
        self._name: Name | None = None
        self._first_turn = 0

    def add(self, frame: Frame) -> list[Piece]:
        """The pieces that this frame places. Raises InputError for a newer format."""
        if pieces := self._placed([frame]):
            return pieces
        self._waiting = (*self._waiting, frame)[-_MOST_WAITING:]
        latest = [
            each for each in reversed(self._waiting) if frame.turn - each.turn < _MOST_WAITING
        ]
        for count, llrs in enumerate(np.cumsum([each.contents.name for each in latest], axis=0), 1):
            if (name := self._grid.read_name(llrs)) and self._learn(name, latest[:count]):
                self._waiting = ()
                return self._placed(latest[::-1])
        return []

    def _learn(self, name: Name, latest: list[Frame]) -> bool:
        """Finds the latest frame's number."""
        fits = np.zeros(self._grid.frames_for(name.total))
        for frame in latest:
            back = latest[0].turn - frame.turn
            fits[back:] += frame.contents.number_fits(max(fits.size - back, 0))
        if fits.size > 1 and np.diff(np.sort(fits))[-1] < _LEAST_MARGIN:
            return False
        self._name, self._first_turn = name, latest[0].turn - int(fits.argmax())
        return True

    def _placed(self, heard: list[Frame]) -> list[Piece]:
        if not (name := self._name):
            return []
        pieces, grid, count = [], self._grid, self._grid.frames_for(name.total)
        for turn, contents, signal, constellation, seconds in heard:
            number = turn - self._first_turn
            if 0 <= number < count and grid.evidence_for(contents, name, number) > _LEAST_EVIDENCE:
                soft = contents.data[: name.total - number * grid.room]
                place = *name, number * grid.room, number + 1 == count
                pieces.append(Piece(soft, *place, signal, constellation, seconds))
        return pieces

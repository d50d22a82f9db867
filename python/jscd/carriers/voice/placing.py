"""Telling which stream each frame belongs to, and its place there."""

from typing import Any, NamedTuple

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.piece import Piece
from jscd.carriers.voice import frames
from jscd.carriers.voice.frames import ROOM, Contents, Name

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


class FramePlacer:
    """Holds frames until enough of them have added up to their stream's name."""

    def __init__(self) -> None:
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
            if (name := frames.read_name(llrs)) and self._learn(name, latest[:count]):
                self._waiting = ()
                return self._placed(latest[::-1])
        return []

    def _learn(self, name: Name, latest: list[Frame]) -> bool:
        """Finds the latest frame's number."""
        fits = np.zeros(name.frames)
        for frame in latest:
            back = latest[0].turn - frame.turn
            fits[back:] += frame.contents.number_fits(max(name.frames - back, 0))
        if fits.size > 1 and np.diff(np.sort(fits))[-1] < _LEAST_MARGIN:
            return False
        self._name, self._first_turn = name, latest[0].turn - int(fits.argmax())
        return True

    def _placed(self, heard: list[Frame]) -> list[Piece]:
        pieces, name = [], self._name
        for frame in heard:
            number, contents = frame.turn - self._first_turn, frame.contents
            if (
                name
                and 0 <= number < name.frames
                and contents.evidence_for(name, number) > _LEAST_EVIDENCE
            ):
                soft = contents.data[: name.total - number * ROOM]
                is_last = number + 1 == name.frames
                place = name.fingerprint, name.total, number * ROOM, is_last
                pieces.append(Piece(soft, *place, frame.signal, frame.constellation))
        return pieces

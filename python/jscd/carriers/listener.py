"""The loop of every listener: search for a frame, follow it to the next, and bear a few misses."""

import copy
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from jscd.carriers.header_code import NewerFrameError
from jscd.carriers.level import LevelMeter
from jscd.carriers.piece import Piece

NEVER = 0.0, 0.0
"""An empty span of seconds."""

_JUDGED_SECONDS = 3

_Frame = TypeVar("_Frame")
_Result = TypeVar("_Result")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Expected(Generic[_Frame]):
    """Where the next frame should be, in a carrier's own terms."""

    frame: _Frame
    misses: int = 0


class Listener(ABC, Generic[_Frame]):
    """Turns samples at `rate` a second into pieces. It warns of an input that can give none.

    A step may be tried on a shallow copy and thrown away. So a subclass gives its attributes new
    values, and changes none in place but the samples that it holds.
    """

    MOST_MISSES: ClassVar[int] = 0
    """The frames in a row that may be missed before the next is no longer expected."""
    occupied = NEVER
    """Seconds in which another carrier's frames were heard, and which need no search."""
    judges_level = True
    may_be_silent = False
    """As a recording may be at its start, with nothing wrong."""

    def __init__(self, rate: float) -> None:
        self.frames_heard = self.samples_since_frame = 0
        self.level = LevelMeter()
        """Of the samples since the last frame, or since they were last judged."""
        self.passed_over: set[str] = set()
        """Why frames that were heard could not be used."""
        self._judged_samples = _JUDGED_SECONDS * rate
        self._latest: Piece | None = None
        self._last_trouble: str | None = None
        self._expected: Expected[_Frame] | None = None
        self._begin()

    def feed(self, samples: np.ndarray) -> list[Piece]:
        """The pieces that these samples complete. How the samples are cut makes no difference."""
        if self.level.samples > self._judged_samples:
            trouble = self.level.trouble(self.may_be_silent)
            self.level.restart()
            if trouble and self.judges_level and not self._last_trouble:
                _log.warning("%s", trouble)
            self._last_trouble = trouble
        self.level.add(samples)
        self.samples_since_frame += samples.size
        self._hold(samples)
        return self._noting(self._steps(ended=False))

    def idle(self) -> list[Piece]:
        """The whole frames that it was holding back for want of later samples, which may come."""
        trial, pieces = copy.copy(self), []
        while (found := trial._step(ended=True)) is not None and not trial._is_cut_short():
            if any(piece.soft.size for piece in found):
                pieces += found
                vars(self).update(vars(trial))
        return self._noting(pieces)

    def finish(self) -> list[Piece]:
        """All that is left, a frame cut short too. The next samples are a new beginning."""
        self._hold_tail()
        pieces, self._expected = self._steps(ended=True), None
        self._begin()
        return self._noting(pieces)

    def status(self) -> dict[str, Any]:
        """The figures of the latest frame; empty before the first."""
        return self._latest.status() if self._latest else {}

    @abstractmethod
    def _begin(self) -> None:
        """Forgets all samples and frames."""

    @abstractmethod
    def _hold(self, samples: np.ndarray) -> None:
        """Takes the next samples, and lets go of those that no step will need."""

    def _hold_tail(self) -> None:
        """Takes what a filter still holds when the samples end."""

    def _is_next(self, expected: Expected[_Frame]) -> bool:
        """Whether the search has nowhere to look before that frame."""
        return True

    @abstractmethod
    def _can_follow(self, frame: _Frame, ended: bool) -> bool:
        """Whether enough of the frame is held. Less will do once the samples have `ended`."""

    @abstractmethod
    def _follow(self, frame: _Frame) -> list[Piece] | None:
        """The frame's pieces, or None if it is not there. Taking a frame sets `_expected`."""

    def _after(self, frame: _Frame) -> _Frame | None:
        """The frame that follows one that was missed, if any does."""
        return None

    def _give_up(self, frame: _Frame) -> list[Piece]:
        """What there is to say when the last of the expected frames has been missed."""
        return []

    @abstractmethod
    def _search(self, ended: bool, before: _Frame | None) -> list[Piece] | None:
        """Searches the next stretch, up to any frame that is expected. None if it is not held."""

    @abstractmethod
    def _is_cut_short(self) -> bool:
        """Whether the last frame that it took ends after the samples do."""

    def _unless_newer(self, read: Callable[..., _Result], *given: object) -> _Result | None:
        """What `read` gives, or None for a frame of a later format. That is logged once."""
        try:
            return read(*given)
        except NewerFrameError as error:
            if str(error) not in self.passed_over:
                self.passed_over.add(str(error))
                _log.warning("%s", error)
            return None

    def _steps(self, ended: bool) -> list[Piece]:
        return [piece for found in iter(lambda: self._step(ended), None) for piece in found]

    def _step(self, ended: bool) -> list[Piece] | None:
        """Looks in one place. None if that needs more samples."""
        if not (expected := self._expected):
            return self._search(ended, None)
        if not self._is_next(expected):
            return self._search(ended, expected.frame)
        if not self._can_follow(expected.frame, ended):
            # Lost samples may have brought the last frame forward.
            return self._search(ended, None) if ended else None
        self._expected = None
        if (pieces := self._follow(expected.frame)) is not None:
            return pieces
        if expected.misses < self.MOST_MISSES and (later := self._after(expected.frame)):
            self._expected = Expected(later, expected.misses + 1)
            return []
        return self._give_up(expected.frame)

    def _noting(self, pieces: list[Piece]) -> list[Piece]:
        for piece in pieces:
            if piece.signal:
                self.frames_heard, self._latest = self.frames_heard + 1, piece
                self.samples_since_frame = 0
                self.level.restart()
        return pieces

"""What a carrier is, and what its listener hands on."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar

import numpy as np

from jscd import checks
from jscd.arrays import Samples
from jscd.carriers.level import LevelMeter
from jscd.channels import Soft
from jscd.errors import InputError
from jscd.io.recordings.reading import Recording
from jscd.schemes.budget import USUAL_SYMBOL_RATE
from jscd.schemes.options import Option, parse_options

_JUDGED_SECONDS = 3

_log = logging.getLogger(__name__)


def number_option(name: str, least: float, most: float, default: float | None, help: str) -> Option:
    """A carrier's option that is a number within those bounds."""
    parse = partial(checks.number, name.replace("_", "-"), least=least, most=most)
    return Option(name, parse, default, "N", help)


SYMBOL_RATE = number_option("symbol_rate", 1e-4, 1e9, USUAL_SYMBOL_RATE, "symbols a second")


@dataclass(frozen=True, eq=False)
class Piece:
    """What was heard of one stretch of a stream, in one pass."""

    soft: Soft
    """Empty if the piece only says that a pass has ended."""
    fingerprint: int | None
    """Shared by the passes of one stream and by no other. With None, passes are not added up."""
    total: int
    """The values in the whole stream."""
    offset: int
    """The place in the stream of the first value."""
    ends_pass: bool = False
    signal: dict[str, Any] = field(default_factory=dict)
    """The carrier's figures, such as `snr`, which go into the picture's status."""
    constellation: Samples | None = None
    """Some of the symbols, turned and scaled for a plot."""

    def status(self) -> dict[str, Any]:
        """The signal's figures, with the stream and how far through its pass the sender is."""
        position = (self.offset + self.soft.size) / self.total
        return {"stream": self.fingerprint, "total": self.total, "position": position} | self.signal


class Listener(ABC):
    """Turns samples at `rate` a second into pieces. It warns of an input that can give none."""

    def __init__(self, rate: float) -> None:
        self.frames_heard = self.samples_since_frame = 0
        self.level = LevelMeter()
        """Of the samples since the last frame, or since they were last judged."""
        self.passed_over: set[str] = set()
        """Why frames that were heard could not be used."""
        self._judged_samples = _JUDGED_SECONDS * rate
        self._latest: Piece | None = None
        self._last_trouble: str | None = None

    def feed(self, samples: Samples) -> list[Piece]:
        """The pieces that these samples complete. How the samples are cut makes no difference."""
        if self.level.samples > self._judged_samples:
            trouble = self.level.trouble()
            self.level.restart()
            if trouble and not self._last_trouble:
                _log.warning("%s", trouble)
            self._last_trouble = trouble
        self.level.add(samples)
        self.samples_since_frame += samples.size
        return self._noting(self._feed(samples))

    def idle(self) -> list[Piece]:
        """The pieces that it was holding back for want of later samples, which may yet come."""
        return self._noting(self._idle())

    def finish(self) -> list[Piece]:
        """All that is left, a frame cut short too. The next samples are a new beginning."""
        return self._noting(self._finish())

    def status(self) -> dict[str, Any]:
        """The figures of the latest frame; empty before the first."""
        return self._latest.status() if self._latest else {}

    def pass_over(self, cause: str) -> None:
        """Notes why a frame cannot be used. Each cause is logged once."""
        if cause not in self.passed_over:
            self.passed_over.add(cause)
            _log.warning("%s", cause)

    @abstractmethod
    def _feed(self, samples: Samples) -> list[Piece]: ...

    @abstractmethod
    def _idle(self) -> list[Piece]: ...

    @abstractmethod
    def _finish(self) -> list[Piece]: ...

    def _noting(self, pieces: list[Piece]) -> list[Piece]:
        for piece in pieces:
            if piece.signal:
                self.frames_heard, self._latest = self.frames_heard + 1, piece
                self.samples_since_frame = 0
                self.level.restart()
        return pieces


class Carrier(ABC):
    """One way across the air. A subclass is made with its OPTIONS as keywords."""

    NAME: ClassVar[str]
    OPTIONS: ClassVar[tuple[Option, ...]]
    LISTENER_OPTIONS: ClassVar[tuple[Option, ...]]
    """Those of them that a sender has no use for."""
    SAMPLE_KIND: ClassVar[str] = "c"
    """The kinds of NumPy's types that it hears."""

    PLAN: ClassVar[Mapping[str, Any]] = {}
    """The settings of a Sender that it has other defaults for."""

    symbol_rate: float
    """Air symbols a second."""
    is_complex: bool
    """Whether it takes complex symbols, and not +1 and -1."""
    reach: float
    """The lowest Es/N0 on the air at which its listener works, in dB."""

    def __init__(self, **options: Any) -> None:
        self.options = parse_options(self.OPTIONS, options, f"the {self.NAME} carrier")
        if SYMBOL_RATE in self.OPTIONS:
            self.symbol_rate = self.options[SYMBOL_RATE.name]

    @abstractmethod
    def snr_shift(self, snr: float) -> float:
        """The dB to add to that Es/N0 on the air, to get the one that the stream's symbols meet."""

    @abstractmethod
    def room(self, air_symbols: int) -> int:
        """The most of a stream's symbols that one pass carries in that much air time."""

    @abstractmethod
    def air_symbols(self, symbols: int) -> int:
        """The air time of one pass of a stream of that many."""

    @abstractmethod
    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[np.ndarray]:
        """One pass and then `gap` silent symbols, in short stretches that join the last pass's."""

    @abstractmethod
    def listener(self) -> Listener:
        """A new listener for what send() makes."""

    def morse(self, callsign: str) -> Iterator[np.ndarray]:
        """The call sign in Morse, for a listener with no computer."""
        raise InputError(f"the {self.NAME} carrier cannot send Morse")

    def hint(self, recording: Recording) -> str | None:
        """Other options under which its listener does find a frame in the recording, if any."""
        return None

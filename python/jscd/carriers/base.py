"""What a carrier is, and what its listener hands on."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar

from jscd.arrays import Samples, Symbols
from jscd.channels import Soft
from jscd.io.recordings.reading import Recording
from jscd.schemes.options import Option, parse_options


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
    """Turns what a carrier's receiver gets into pieces."""

    frames_heard: int = 0
    latest: Piece | None = None
    """Of the last frame heard."""

    @abstractmethod
    def feed(self, samples: Samples) -> list[Piece]:
        """The pieces that these samples complete. How the samples are cut makes no difference."""

    @abstractmethod
    def idle(self) -> list[Piece]:
        """The pieces that it was holding back for want of later samples, which may yet come."""

    @abstractmethod
    def finish(self) -> list[Piece]:
        """All that is left, a frame cut short too. The next samples are a new beginning."""

    def status(self) -> dict[str, Any]:
        """Of the latest frame; empty before the first."""
        return self.latest.status() if self.latest else {}


class Carrier(ABC):
    """One way across the air. A subclass is made with its OPTIONS as keywords."""

    NAME: ClassVar[str]
    OPTIONS: ClassVar[tuple[Option, ...]]

    snr_shift: float
    """From the Es/N0 on the air to the one that the stream's values meet, in dB."""
    reach: float
    """The lowest Es/N0 on the air at which its listener works, in dB."""

    def __init__(self, **options: Any) -> None:
        self.options = parse_options(self.OPTIONS, options, f"the {self.NAME} carrier")

    @abstractmethod
    def room(self, air_symbols: int) -> int:
        """The most values that one pass carries in that much air time."""

    @abstractmethod
    def air_symbols(self, values: int) -> int:
        """The air time of one pass of that many values."""

    @abstractmethod
    def send(self, values: Symbols, gap: int = 0) -> Iterator[Samples]:
        """One pass and then `gap` silent symbols, in short stretches that join the last pass's."""

    @abstractmethod
    def listener(self) -> Listener:
        """A new listener for what send() makes."""

    @abstractmethod
    def hint(self, recording: Recording) -> str:
        """What to try, for a recording in which its listener found nothing."""

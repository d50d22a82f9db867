"""What a listener hands on."""

from dataclasses import dataclass, field
from typing import Any

from jscd.arrays import Samples
from jscd.channels import Soft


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
    seconds: float = 0.0
    """From the first sample of the input to the start of its frame, if the listener knows that."""

    def status(self) -> dict[str, Any]:
        """The signal's figures, with the stream and how far through its pass the sender is."""
        position = (self.offset + self.soft.size) / self.total
        return {"stream": self.fingerprint, "total": self.total, "position": position} | self.signal

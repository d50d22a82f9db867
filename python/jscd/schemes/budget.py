"""How much a scheme may send, and through what."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

from jscd import limits
from jscd.errors import InputError
from jscd.pictures import Geometry

_LEAST_DEFAULT_SYMBOLS = 16384


@dataclass(frozen=True)
class Budget:
    """What a sender is told about the air."""

    symbols: int | None
    design_snr: float
    design_channel: str
    carried: Callable[[int], int] = int
    """How many of the stream's symbols fit in that much air time."""
    snr_shift: float = 0.0
    """From the Es/N0 on the air to the one that the stream's symbols meet."""
    extra: int = 0
    """Symbols beyond the default, where that would not even hold the header."""

    def room(self, geometry: Geometry) -> int:
        """The symbols that a picture may take, header included."""
        usual = geometry.pixels // (2 if geometry.channels == 1 else 1)
        symbols = self.symbols or max(usual, _LEAST_DEFAULT_SYMBOLS)
        return min(self.carried(symbols) + self.extra, limits.MOST_SYMBOLS)

    def with_room_for(self, geometry: Geometry, needed: int) -> "Budget":
        """Itself if that many symbols fit. If not, the default grows, and a set limit refuses."""
        if (room := self.room(geometry)) >= needed:
            return self
        if self.symbols or needed > limits.MOST_SYMBOLS:
            raise InputError(
                f"symbols leaves room for {room}, and this {geometry.width}x{geometry.height} "
                f"picture needs at least {needed}: raise --symbols or set --max-size"
            )
        return dataclasses.replace(self, extra=self.extra + needed)

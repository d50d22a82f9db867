"""How much a scheme may send, and through what."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

from jscd import limits
from jscd.channels.constellations import BITS_A_VALUE
from jscd.errors import NoRoomError
from jscd.labels import Label
from jscd.options import number
from jscd.pictures import Geometry
from jscd.schemes.header import BINARY, COMPLEX

SYMBOL_RATE = number(
    "symbol_rate", (1e-4, 1e9), 38400, "BAUD", "symbols a second; gmsk and fsk default to 9600"
)
MODULATIONS = (*BITS_A_VALUE, "auto", "shaped")

_LEAST_DEFAULT_SYMBOLS = 16384


@dataclass(frozen=True)
class Budget:
    """What a sender is told about the air."""

    symbols: int | None
    """The air time in symbols, or None for the default."""
    design_snr: float
    """Es/N0 on the air, in dB."""
    design_channel: str
    carried: Callable[[int], int] = int
    """How many of the stream's symbols fit in that much air time."""
    snr_shift: float = 0.0
    """From the Es/N0 on the air to the one that the stream's symbols meet."""
    extra: int = 0
    """Symbols beyond the default, where that would not even hold the header."""
    modulation: str = "bpsk"
    """Any other makes complex symbols. The room and the SNR are then those of their real values."""
    label: Label = dataclasses.field(default_factory=Label)
    """It goes in the header, and so takes room."""

    @property
    def callsign(self) -> str:
        """The label's."""
        return self.label.callsign

    @property
    def version(self) -> int:
        """The least version of the stream that its modulation needs."""
        return BINARY if self.modulation == "bpsk" else COMPLEX

    @property
    def modulations(self) -> tuple[str, ...]:
        """The modulations that a planner may choose from, the smallest first."""
        return (self.modulation,) if self.modulation in BITS_A_VALUE else (*BITS_A_VALUE,)[1:]

    @property
    def may_shape(self) -> bool:
        """Whether a planner may use the amplitudes unevenly."""
        return self.modulation == "shaped"

    def value_snr(self, snr: float) -> float:
        """The Es/N0 that each real value meets, given the Es/N0 on the air, both in dB."""
        return snr + self.snr_shift - 10 * math.log10(self._values_a_symbol)

    @property
    def _values_a_symbol(self) -> int:
        return 1 if self.version == BINARY else 2

    def room(self, geometry: Geometry) -> int:
        """The values that a picture may take, header included."""
        usual = geometry.pixels // (2 if geometry.channels == 1 else 1)
        symbols = self.symbols or max(usual, _LEAST_DEFAULT_SYMBOLS)
        return min(self._values_a_symbol * self.carried(symbols) + self.extra, limits.MOST_SYMBOLS)

    def with_room_for(self, geometry: Geometry, needed: int) -> "Budget":
        """Itself if that many values fit. If not, the default grows, and a set limit refuses."""
        if (room := self.room(geometry)) >= needed:
            return self
        if self.symbols or needed > limits.MOST_SYMBOLS:
            room, needed = room // self._values_a_symbol, -(-needed // self._values_a_symbol)
            raise NoRoomError(
                f"the budget has room for {room} symbols, "
                f"and this {geometry.width}x{geometry.height} picture needs at least {needed}: "
                "raise --symbols or --seconds, or set --max-size"
            )
        return dataclasses.replace(self, extra=self.extra + needed)

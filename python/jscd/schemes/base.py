"""What a scheme is: its options, a way from pictures to bits, and a way back from LLRs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from jscd import limits
from jscd.arrays import Bits, Picture
from jscd.errors import InputError, NoPictureError
from jscd.fec.coding import Coding
from jscd.pictures import Geometry

_LEAST_DEFAULT_SYMBOLS = 16384


@dataclass(frozen=True)
class Option:
    """A keyword of Sender or Receiver, a parameter of their blocks, and a flag."""

    name: str
    parse: Callable[[Any], Any]
    """Checks and converts a value given as text or as itself."""
    default: Any
    metavar: str
    help: str


@dataclass(frozen=True)
class Link:
    """What a sender is told about the air."""

    symbols: int | None
    design_snr: float
    design_channel: str
    carried: Callable[[int], int] = int
    """How many of the stream's symbols fit in that much air time."""
    snr_shift: float = 0.0
    """From the Es/N0 on the air to the one that the stream's symbols meet."""

    def room(self, geometry: Geometry) -> int:
        """The symbols that a picture may take, header included."""
        usual = geometry.pixels // (2 if geometry.channels == 1 else 1)
        symbols = self.symbols or max(usual, _LEAST_DEFAULT_SYMBOLS)
        return min(self.carried(symbols), limits.MOST_SYMBOLS)

    def require(self, geometry: Geometry, needed: int) -> None:
        room = self.room(geometry)
        if room < needed:
            raise InputError(
                f"symbols leaves room for {room}, and this {geometry.width}x{geometry.height} "
                f"picture needs at least {needed}: raise --symbols or set --max-size"
            )


@dataclass(frozen=True)
class Payload:
    parameters: tuple[int, ...]
    bits: Bits
    header_copies: int
    spread_header: bool = True


@dataclass(frozen=True)
class Decoded:
    picture: Picture
    progress: float
    """The share of the source's stream that is in the picture."""
    final: bool
    """Whether hearing more could not improve it."""
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Scheme:
    name: str
    number: int
    """Its name in the header."""
    decoders: tuple[str, ...]
    """The last is the default."""
    encode: Callable[..., Payload]
    """(picture, link, **sender options)"""
    decode: Callable[..., Decoded]
    """(header, payload LLRs, decoder, **receiver options)"""
    sender_options: tuple[Option, ...] = ()
    receiver_options: tuple[Option, ...] = ()
    check: Callable[[Link, dict[str, Any]], object] = lambda link, options: None
    """Refuses sender options that are wrong only in combination."""


def expect(sensible: bool) -> None:
    """For a scheme that reads a header's parameters, which anyone may have written."""
    if not sensible:
        raise NoPictureError("the header's parameters make no sense")


def unpack_coding(numbers: tuple[int, ...]) -> Coding:
    try:
        return Coding.unpack(numbers)
    except InputError as error:
        raise NoPictureError(f"the header's channel code makes no sense: {error}") from None

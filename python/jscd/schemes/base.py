"""What a scheme is: its options, a way from pictures to values, and a way back from Soft."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from jscd.arrays import Picture, Symbols
from jscd.errors import InputError, NoPictureError
from jscd.fec.coding import Coding
from jscd.options import Option
from jscd.schemes.budget import Budget
from jscd.schemes.header import BINARY

Link = Budget
"""Its name in release 1.0."""


@dataclass(frozen=True)
class Payload:
    """What a scheme hands over: its values, and what the header must say of them."""

    parameters: tuple[int, ...]
    values: Symbols
    header_copies: int
    spread_header: bool = True
    version: int = BINARY


@dataclass(frozen=True)
class Decoded:
    """What a scheme made of a payload."""

    picture: Picture
    progress: float
    """The share of the source's stream that is in the picture."""
    final: bool
    """Whether hearing more could not improve it."""
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Scheme:
    """One way of coding pictures. The registry lists them all."""

    name: str
    number: int
    """Its name in the header."""
    decoders: tuple[str, ...]
    """The last is the default."""
    encode: Callable[..., Payload]
    """(picture, budget, **sender options)"""
    decode: Callable[..., Decoded]
    """(header, the payload's Soft, decoder, **receiver options)"""
    sender_options: tuple[Option, ...] = ()
    receiver_options: tuple[Option, ...] = ()
    check: Callable[[Budget, dict[str, Any]], object] = lambda budget, options: None
    """Refuses sender options that are wrong only in combination."""
    plans: Callable[[dict[str, Any]], bool] = lambda options: True
    """Whether, under those sender options, it chooses its protection for the design channel."""
    versions: tuple[int, ...] = (BINARY,)
    """Of the streams that it makes."""
    hangs_on_floor: bool = False
    """Whether there is no picture at all under its floor, even the default one."""


def expect(sensible: bool) -> None:
    """Raises NoPictureError unless a header's parameters, which anyone may write, are sensible."""
    if not sensible:
        raise NoPictureError("the header's parameters make no sense")


def unpack_coding(numbers: tuple[int, ...]) -> Coding:
    """The channel code that a header's numbers name. Raises NoPictureError if they name none."""
    try:
        return Coding.unpack(numbers)
    except InputError as error:
        raise NoPictureError(f"the header's channel code makes no sense: {error}") from None

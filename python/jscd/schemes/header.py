"""What every stream says about itself, and its bits."""

import zlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jscd import callsigns
from jscd.arrays import Bits
from jscd.errors import InputError
from jscd.fields import pack_fields, pack_numbers, unpack_fields, unpack_numbers
from jscd.labels import Label
from jscd.pictures import Geometry

BINARY, COMPLEX, SHAPED = 1, 2, 5
"""The versions of the stream. In the second, each two values are a complex symbol. The last is the
same, with a layer that is shaped."""
COPIES = (1, 2, 3, 4, 6, 8, 12, 24)

_WITH_EXTRAS = {BINARY: 3, COMPLEX: 4, SHAPED: 6}  # sent instead if there is a number or a caption
_WITHOUT_EXTRAS = {sent: version for version, sent in _WITH_EXTRAS.items()}
NEWEST = max(_WITHOUT_EXTRAS)

_SIGNED = 8  # added to the number of the scheme if there is a call sign


@dataclass(frozen=True)
class Header:
    """What a receiver must know to decode a payload. `identity` is the CRC-32 of the pixels."""

    scheme: int
    geometry: Geometry
    identity: int
    parameters: tuple[int, ...]
    """Whole numbers whose meaning is the scheme's own."""
    copies: int = 2
    spread: bool = True
    """Whether the copies run through the whole stream, or gather near its start."""
    version: int = BINARY
    callsign: str = ""
    number: int = 0
    caption: str = ""

    @property
    def label(self) -> Label:
        """What travels with the picture."""
        return Label(self.callsign, self.number, self.caption)

    @property
    def stream(self) -> int:
        """Tells apart the ways in which one picture may have been sent."""
        size = self.geometry
        return zlib.crc32(pack_numbers((self.scheme, size.width, size.height, *self.parameters)))


class Core(NamedTuple):
    """The part of fixed length, which a receiver finds first."""

    version: int
    scheme: int
    width: int
    height: int
    colour: int
    spread: int
    copies_index: int
    symbols: int
    parameter_bytes: int
    identity: int

    @property
    def is_complex(self) -> bool:
        """Whether each two of its stream's values are a complex symbol."""
        return _WITHOUT_EXTRAS.get(self.version, self.version) in (COMPLEX, SHAPED)


_WIDTHS = Core(4, 4, 16, 16, 1, 1, 3, 31, 12, 32)
CORE_BITS = sum(_WIDTHS)


def parameter_bytes(parameters: tuple[int, ...], label: Label) -> bytes:
    """Any number and caption, and then as numbers any call sign's halves and the scheme's own."""
    halves = [callsigns.to_number(half) for half in (label.callsign[:6], label.callsign[6:])]
    return label.extras() + pack_numbers([*halves * bool(label.callsign), *parameters])


def pack(header: Header, symbols: int) -> tuple[Bits, Bits]:
    """The core and the parameters of a stream of that many symbols."""
    parameters = parameter_bytes(header.parameters, header.label)
    size = header.geometry
    core = Core(
        _WITH_EXTRAS[header.version] if header.label.extras() else header.version,
        header.scheme | _SIGNED * bool(header.callsign),
        size.width,
        size.height,
        size.channels == 3,
        header.spread,
        COPIES.index(header.copies),
        symbols,
        len(parameters),
        header.identity,
    )
    return pack_fields(core, _WIDTHS), np.unpackbits(np.frombuffer(parameters, np.uint8))


def unpack_core(bits: Bits) -> Core:
    """The core's fields, from its bits."""
    return Core(*unpack_fields(bits, _WIDTHS))


def unpack(core: Core, parameters: Bits) -> Header:
    """The header of a core and its parameters' bits. Raises InputError for nonsense."""
    content, label = np.packbits(parameters).tobytes(), Label()
    if core.version in _WITHOUT_EXTRAS:
        label, content = Label.from_extras(content)
    if not (numbers := unpack_numbers(content)):
        raise InputError("it has a caption and nothing else")
    if core.scheme & _SIGNED:
        if len(numbers) < 3:
            raise InputError("it has a call sign and nothing else")
        callsign = "".join(callsigns.from_number(half, 6) for half in numbers[:2])
        label = label._replace(callsign=callsign)
        numbers = numbers[2:]
    return Header(
        core.scheme & ~_SIGNED,
        Geometry(core.width, core.height, 3 if core.colour else 1),
        core.identity,
        numbers,
        COPIES[core.copies_index],
        bool(core.spread),
        _WITHOUT_EXTRAS.get(core.version, core.version),
        *label,
    )

"""The first bytes of a picture in packets, which say what the rest are."""

from dataclasses import dataclass

from jscd.carriers.packets.packet import MOST_PACKETS, Series
from jscd.carriers.packets.priority import MOST_STEPS, Steps
from jscd.errors import NoPictureError
from jscd.fields import pack_numbers, unpack_numbers
from jscd.labels import Label
from jscd.pictures import Geometry
from jscd.schemes.base import expect
from jscd.schemes.sources import Source

_FIELDS = 7


@dataclass(frozen=True)
class Preamble:
    """Its length, the picture's identity, any number and caption, and then LEB128 numbers."""

    geometry: Geometry
    identity: int
    source: Source
    steps: Steps
    label: Label

    def pack(self) -> bytes:
        """Its bytes. The last step has whatever columns the others leave."""
        size, steps = self.geometry, self.steps
        fields = (
            size.width,
            size.height,
            size.channels,
            *self.source,
            steps.most,
        )
        rest = self.identity.to_bytes(4, "big") + self.label.extras()
        rest += pack_numbers((*fields, *steps.columns[:-1]))
        return bytes([1 + len(rest)]) + rest

    @classmethod
    def unpack(cls, start: bytes, series: Series) -> "Preamble":
        """From the start of the stream, which anyone may have written."""
        try:
            rest = start[5 : start[0]]
            label, rest = Label.from_extras(rest) if series.version > 1 else (Label(), rest)
            numbers = unpack_numbers(rest)
            expect(_FIELDS <= len(numbers) < _FIELDS + MOST_STEPS)
            geometry = Geometry(*numbers[:3])
        except ValueError as error:
            raise NoPictureError(f"the packets' preamble cannot be used: {error}") from None
        source, (most, *columns) = Source(*numbers[3:6]), numbers[6:]
        source.check()
        steps = Steps(
            series.least, most, (*columns, series.payload_bytes // series.width - sum(columns))
        )
        expect(steps.columns[-1] >= 0)
        expect(series.least + len(columns) <= most <= min(MOST_PACKETS, 256**series.width))
        expect(bool(columns) or most == series.least)
        expect(series.width * steps.symbols_with(series.least) >= start[0])
        return cls(geometry, int.from_bytes(start[1:5], "big"), source, steps, label)

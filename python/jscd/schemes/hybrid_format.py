"""Where everything lies in a hybrid payload, from the numbers in its header."""

from dataclasses import astuple, dataclass

import numpy as np

from jscd.arrays import Bytes
from jscd.pictures import Geometry
from jscd.schemes.base import expect
from jscd.schemes.header import COMPLEX, SHAPED, Header
from jscd.schemes.layers import Layer
from jscd.schemes.sources import Source
from jscd.source import remainder
from jscd.source.remainder import Scale

POWER_UNIT = 2**14


@dataclass(frozen=True)
class Parameters:
    """The header's numbers."""

    source: Source
    variance_model: int
    bytes: int
    """Of the base, its preamble included."""
    digital: int
    """The values that carry it. They come first, and analog values alone fill the rest."""
    mapping: int
    """As Layer.mapping."""
    digital_power: int
    under_power: int
    """Of the analog values under the digital ones. Both are in POWER_UNIT-ths."""

    def pack(self) -> tuple[int, ...]:
        """The numbers in the order that they are sent."""
        return (*self.source, *astuple(self)[1:])

    @property
    def version(self) -> int:
        """Of the stream."""
        return SHAPED if self.layer.shape else COMPLEX

    @property
    def layer(self) -> Layer:
        """The base's code."""
        return Layer.named(self.bytes, self.digital, self.mapping)

    @property
    def amplitude(self) -> np.float32:
        """The amplitude of the digital values."""
        return np.float32((self.digital_power / POWER_UNIT) ** 0.5)


class PayloadLayout:
    """The remainder's first tier goes alone, and its second under the base. The base's bytes begin
    with a preamble: a correction for each large band, and then each segment's Scale."""

    def __init__(self, geometry: Geometry, parameters: Parameters, values: int) -> None:
        self.geometry, self.parameters, self.values = geometry, parameters, values
        shape = geometry.channels, geometry.height, geometry.width
        self.alone = values - parameters.digital
        under = min(parameters.digital, geometry.samples - self.alone)
        under *= parameters.under_power > 0
        self.ranked = self.alone + under
        self.tiers = remainder.segments_of((self.alone, under))
        self.segments = [*self.tiers[0], *self.tiers[1]]
        self._corrections = len(remainder.corrected_bands(shape)) * (self.ranked > 0)
        self.preamble_bytes = self._corrections + 2 * len(self.segments)

    @classmethod
    def of(cls, header: Header, values: int) -> "PayloadLayout":
        """For a payload of that many values, from numbers that anyone may have written."""
        expect(len(header.parameters) == len(Parameters.__dataclass_fields__) + 2)
        numbers = Parameters(Source(*header.parameters[:3]), *header.parameters[3:])
        numbers.source.check()
        expect(0 <= values - numbers.digital <= header.geometry.samples)
        expect(numbers.version == header.version)
        expect(numbers.layer.is_code() and numbers.digital_power > 0)
        expect(max(numbers.digital_power, numbers.under_power) <= 16 * POWER_UNIT)
        layout = cls(header.geometry, numbers, values)
        expect(layout.preamble_bytes < numbers.bytes)
        return layout

    def place_of(self, segment: slice) -> slice:
        """Where the values of those ranks lie, before the payload is scattered."""
        shift = self.parameters.digital if segment.start < self.alone else -self.alone
        return slice(segment.start + shift, segment.stop + shift)

    def split(self, data: Bytes) -> tuple[Bytes, list[Scale], Bytes]:
        """The corrections, the scales and the source's own bytes."""
        corrections, scales, source = np.split(data, [self._corrections, self.preamble_bytes])
        return corrections, [Scale(*pair) for pair in scales.reshape(-1, 2).tolist()], source

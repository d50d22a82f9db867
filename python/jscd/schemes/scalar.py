"""Mohr, Riskin and Ladner's scheme: every wavelet coefficient in a fixed number of bits."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from jscd import checks, limits
from jscd.arrays import Picture
from jscd.channels import Soft
from jscd.errors import InputError
from jscd.options import Option, integer
from jscd.pictures import Geometry, from_planes, to_planes
from jscd.recovery.scalar import DECODERS, recover
from jscd.schemes import fixed_length
from jscd.schemes.base import Decoded, Payload, Scheme, expect
from jscd.schemes.budget import Budget
from jscd.schemes.header import Header
from jscd.source import scalar
from jscd.source.scalar import HeardBand, Quantiser, Transform

_HEADER_COPIES = 8


@dataclass(frozen=True)
class Parameters:
    """The header's numbers."""

    transform: Transform
    quantisers: list[Quantiser]
    """Channel by channel, band by band."""

    def pack(self) -> tuple[int, ...]:
        """The numbers in the order that they are sent."""
        name = self.transform.wavelet.encode()
        bits = (quantiser.bits for quantiser in self.quantisers[: self.transform.band_count])
        ranges = (
            n for q in self.quantisers for n in (2 * abs(q.low) + (q.low < 0), q.high - q.low)
        )
        return (self.transform.levels, len(name), *name, *bits, *ranges)

    @classmethod
    def unpack(
        cls, numbers: tuple[int, ...], channels: int
    ) -> tuple["Parameters", tuple[int, ...]]:
        """Undoes pack(), and also returns the numbers that follow."""
        rest = iter(numbers)

        def take(count: int) -> list[int]:
            taken = list(itertools.islice(rest, count))
            expect(len(taken) == count)
            return taken

        levels, letters = take(2)
        transform = Transform("".join(chr(letter % 128) for letter in take(letters)), levels)
        expect(1 <= levels <= scalar.MOST_LEVELS and scalar.is_wavelet(transform.wavelet))
        bits, quantisers = take(transform.band_count), []
        expect(bits[0] > 0 and max(bits) <= scalar.MOST_BITS)
        for count in bits * channels:
            signed, span = take(2)
            expect(max(signed, span) < 2**24)
            low = signed // 2 * (-1) ** (signed % 2)
            quantisers.append(Quantiser(count, low, low + span))
        return cls(transform, quantisers), tuple(rest)


def bits_by_band(band_bits: tuple[int, ...], levels: int) -> list[int]:
    """One number serves all bands; one more than the levels serves the low band and each level."""
    if len(band_bits) == 1 + levels:
        return [band_bits[0], *np.repeat(band_bits[1:], 3).tolist()]
    if len(band_bits) not in (1, 1 + 3 * levels):
        raise InputError(
            f"band-bits needs 1, {1 + levels} or {1 + 3 * levels} numbers, not {len(band_bits)}"
        )
    return np.resize(band_bits, 1 + 3 * levels).tolist()


def encode(
    picture: Picture,
    budget: Budget,
    wavelet: str,
    levels: int,
    band_bits: tuple[int, ...],
    rcpc_rate: int | None,
) -> Payload:
    """The picture's payload: the codeword of every coefficient, band by band."""
    geometry = Geometry.of(picture)
    transform = Transform(wavelet, levels)
    bits = bits_by_band(band_bits, levels)
    shapes = transform.shapes(geometry.height, geometry.width)
    count = geometry.channels * sum(
        n * math.prod(shape) for n, shape in zip(bits, shapes, strict=True)
    )
    if not limits.least_symbols(geometry.pixels) <= count <= limits.MOST_SYMBOLS:
        raise InputError(
            f"{count} bits are out of bounds for this picture: change --band-bits or set --max-size"
        )
    quantisers, words = [], []
    for plane in to_planes(picture):
        for band, band_bit_count in zip(transform.analyse(plane), bits, strict=True):
            quantisers.append(Quantiser.spanning(band, band_bit_count))
            words.append(quantisers[-1].encode(band))
    parameters = Parameters(transform, quantisers).pack()
    return fixed_length.send(
        np.concatenate(words), parameters, geometry, budget, rcpc_rate, _HEADER_COPIES
    )


def decode(header: Header, soft: Soft, decoder: str) -> Decoded:
    """The picture of a payload, by one of DECODERS."""
    geometry = header.geometry
    parameters, coding = Parameters.unpack(header.parameters, geometry.channels)
    transform, size = parameters.transform, (geometry.height, geometry.width)
    layout = list(zip(parameters.quantisers, itertools.cycle(transform.shapes(*size))))
    ends = np.cumsum(
        [quantiser.bits * math.prod(shape) for quantiser, shape in layout], dtype=np.int64
    )
    llrs = fixed_length.receive(soft.evidence, geometry, coding, ends[-1])
    bands = [
        HeardBand(quantiser, part.reshape(*shape, quantiser.bits))
        for (quantiser, shape), part in zip(layout, np.split(llrs, ends[:-1].tolist()), strict=True)
    ]
    starts = range(0, len(bands), transform.band_count)
    planes = (
        recover(bands[i : i + transform.band_count], transform, size, decoder) for i in starts
    )
    return fixed_length.decoded(from_planes(planes, geometry), llrs)


def _parse_wavelet(name: Any) -> str:
    if name != Transform.wavelet and not scalar.is_wavelet(name):
        raise InputError(
            f"wavelet must be a discrete one of PyWavelets, such as db2 or bior4.4, not {name}"
        )
    return name


def _parse_band_bits(value: Any) -> tuple[int, ...]:
    items = value.split(",") if isinstance(value, str) else np.ravel(value)
    bits = tuple(checks.integer("band-bits", item, 0, scalar.MOST_BITS) for item in items)
    if not bits or not bits[0]:
        raise InputError("band-bits must give the low band at least one bit")
    return bits


SCHEME = Scheme(
    "scalar",
    2,
    DECODERS,
    encode,
    decode,
    sender_options=(
        Option(
            "wavelet", _parse_wavelet, Transform.wavelet, "NAME", "a discrete wavelet of PyWavelets"
        ),
        integer(
            "levels", (1, scalar.MOST_LEVELS), Transform.levels, "N", "levels of the transform"
        ),
        Option(
            "band_bits",
            _parse_band_bits,
            "8",
            "BITS",
            "bits a coefficient: one number, or from the low band on, one for each level or band",
        ),
        fixed_length.RCPC_RATE,
    ),
    check=lambda budget, options: bits_by_band(options["band_bits"], options["levels"]),
    plans=lambda options: False,
)

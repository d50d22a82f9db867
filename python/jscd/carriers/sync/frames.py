"""The frame: data woven with a sync word, a bit at a time, and a header that says where it belongs.

All the frames of a pass are equally long, so any one header places them all.
"""

import functools
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jscd import _core, limits
from jscd.arrays import Bits, Llrs, Symbols, fit, to_symbols
from jscd.carriers.header_code import HeaderCode

SPACING = 24
"""Of the sync word's bits. Every frame is a multiple of it, and so whole bytes."""
SHORTEST, LONGEST = 86 * SPACING, 375 * SPACING
SCRAMBLER = to_symbols(_core.permutation(LONGEST, 3) & 1)
"""Multiplies the whole frame. The sync word is all +1 before that."""

_VERSION = 1
_CODE = HeaderCode("sync frame", (4, 32, 29, 16), _VERSION)
_MOST_DATA = 8192
_HEADER = 2 + 4 * _core.permutation(_CODE.length, 0).astype(int)
_DATA = np.setdiff1d(np.flatnonzero(np.arange(LONGEST) % SPACING), _HEADER)


class FrameHeader(NamedTuple):
    """What each frame says of itself."""

    fingerprint: int
    """The CRC-32 of the stream's bits."""
    total: int
    number: int

    @property
    def count(self) -> int:  # type: ignore[override]
        """The frames in its pass."""
        return -(-self.total // _MOST_DATA)

    @property
    def share(self) -> slice:
        """The part of the stream that this frame holds."""
        room = -(-self.total // self.count)
        return slice(self.number * room, min((self.number + 1) * room, self.total))

    @property
    def length(self) -> int:
        """The bits in the frame."""
        last = int(_DATA[-(-self.total // self.count) - 1])
        return max((last // SPACING + 1) * SPACING, SHORTEST)

    def beside(self, step: int) -> "FrameHeader | None":
        """The one that many frames later in the pass."""
        number = self.number + step
        return self._replace(number=number) if 0 <= number < self.count else None

    def coded(self) -> Symbols:
        """The header's values as they are sent, before the scrambler."""
        return _CODE.encode(_VERSION, *self)

    def agreement(self, llrs: Llrs) -> float:
        """How well a descrambled frame's LLRs agree with this header, in nats."""
        return float(llrs[_HEADER] @ self.coded())

    def data(self, llrs: Llrs) -> Llrs:
        """The stream's part of a descrambled frame's LLRs."""
        return llrs[_DATA[: self.share.stop - self.share.start]]


def read_header(llrs: Llrs) -> FrameHeader | None:
    """The header in a descrambled frame's LLRs, or None. Raises NewerFrameError."""
    if not (fields := _CODE.decode(llrs[_HEADER])):
        return None
    header = FrameHeader(*fields[1:])
    is_sane = fields[0] == _VERSION and header.total <= limits.MOST_SYMBOLS
    return header if is_sane and header.number < header.count else None


def frame(bits: Bits) -> Iterator[Symbols]:
    """One pass of a stream, a frame at a time."""
    header: FrameHeader | None = FrameHeader(zlib.crc32(np.packbits(bits).data), bits.size, 0)
    while header:
        values, places = np.ones(header.length, np.float32), _DATA[header.length > _DATA]
        values[_HEADER] = header.coded()
        values[places] = to_symbols(fit(bits[header.share], places.size))
        yield values * SCRAMBLER[: values.size]
        header = header.beside(1)


def air_symbols(bits: int) -> int:
    """The length of a pass of a stream of that many bits."""
    header = FrameHeader(0, bits, 0)
    return header.count * header.length


@functools.lru_cache(maxsize=64)
def bits_carried(symbols: int) -> int:
    """The longest stream whose pass fits in that many symbols.

    >>> bits_carried(131072)
    119400
    """
    longest, full = air_symbols(_MOST_DATA), symbols // air_symbols(_MOST_DATA)
    length = min(symbols // (full + 1) // SPACING * SPACING, longest)
    in_each = min(int(np.searchsorted(_DATA, length)), _MOST_DATA) * (length >= SHORTEST)
    return max(full * _MOST_DATA, (full + 1) * in_each)

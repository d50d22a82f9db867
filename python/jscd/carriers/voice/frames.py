"""The frame: a grid of symbols by carriers, with pilots, the stream's name and the frame's number.

The name is the same in every frame of a pass, so a weak signal's frames can add it up.
"""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.arrays import Llrs, Samples, Symbols, to_complex, to_symbols
from jscd.carriers.header_code import HeaderCode, evidence
from jscd.channels import Soft

SYMBOLS, SUBCARRIERS = 99, 45
SPACING = 3
"""Of the pilots, in both directions."""
PILOTS = (slice(1, None, SPACING),) * 2
MOST_FRAMES = 1024
SCRAMBLER = to_symbols(_core.permutation(2 * SYMBOLS * SUBCARRIERS, 4) & 1)
"""For each real value of the grid."""
PILOT_VALUES = to_complex(SCRAMBLER).reshape(SYMBOLS, SUBCARRIERS)[PILOTS]

_VERSION = 1
_CODE = HeaderCode("voice", (4, 32, 24), _VERSION, list_size=8)
_NAME_VALUES, _NUMBER_VALUES = _CODE.length, 96
_NUMBERS = to_symbols(_core.permutation(MOST_FRAMES * _NUMBER_VALUES, 5) & 1).reshape(
    MOST_FRAMES, -1
)

_CELLS = np.arange(SYMBOLS * SUBCARRIERS).reshape(SYMBOLS, SUBCARRIERS)
_FREE = np.setdiff1d(_CELLS, _CELLS[PILOTS])
_FREE = _FREE[_core.permutation(_FREE.size, 6)]
_PLACES = np.column_stack([2 * _FREE, 2 * _FREE + 1]).ravel()
_NAME, _NUMBER, _DATA = np.split(_PLACES, [_NAME_VALUES, _NAME_VALUES + _NUMBER_VALUES])
ROOM = _DATA.size
"""The real values of a stream that a frame holds."""


class Name(NamedTuple):
    """What tells one stream from another."""

    fingerprint: int
    total: int
    """Its real values."""

    @property
    def frames(self) -> int:
        """The frames in a pass."""
        return -(-self.total // ROOM)

    def coded(self) -> Symbols:
        """The name's values as they are sent, before the scrambler."""
        return _CODE.encode(_VERSION, *self)


class Contents(NamedTuple):
    """What was heard of one frame."""

    name: Llrs
    number: Llrs
    data: Soft

    @classmethod
    def of(cls, grid: Soft) -> "Contents":
        """From the real values of its grid."""
        soft = Soft(grid.evidence * SCRAMBLER, grid.precision)
        return cls(soft.evidence[_NAME], soft.evidence[_NUMBER], soft[_DATA])

    def number_fits(self, frames: int) -> np.ndarray:
        """The log likelihood of each number, but for a constant."""
        return _NUMBERS[:frames] @ self.number / 2

    def evidence_for(self, name: Name, number: int) -> float:
        """How many nats likelier it is that frame than random bits."""
        return evidence(self.name, name.coded()) + evidence(self.number, _NUMBERS[number])


def read_name(llrs: Llrs) -> Name | None:
    """The name in those LLRs, or None. Raises NewerFrameError."""
    llrs = llrs * np.float32(2 / (np.abs(llrs).mean() + 1e-30))
    if not (fields := _CODE.decode(llrs)):
        return None
    name = Name(*fields[1:])
    return name if fields[0] == _VERSION and 0 < name.frames <= MOST_FRAMES else None


def grids(stream: Samples) -> Iterator[Samples]:
    """One pass of a stream of complex symbols, a frame at a time."""
    values = np.ascontiguousarray(stream, np.complex64).view(np.float32)
    name = Name(zlib.crc32(values.data), values.size)
    for number in range(name.frames):
        grid = np.full(SCRAMBLER.size, 0.5**0.5, np.float32)
        grid[_NAME] *= name.coded()
        grid[_NUMBER] *= _NUMBERS[number]
        part = values[number * ROOM :][:ROOM]
        grid[_DATA[: part.size]] = part
        yield (grid * SCRAMBLER).view(np.complex64).reshape(SYMBOLS, SUBCARRIERS)

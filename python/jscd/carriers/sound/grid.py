"""The frame: a grid of symbols by subcarriers, with pilots, the stream's name and its own number.

The name is the same in every frame of a pass, so a weak signal's frames can add it up.
"""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.arrays import Llrs, Samples, to_complex, to_symbols
from jscd.carriers.header_code import HeaderCode, evidence
from jscd.channels import Soft

MOST_FRAMES = 1024

_VERSION = 1
_NUMBER_VALUES = 96
NUMBERS = to_symbols(_core.permutation(MOST_FRAMES * _NUMBER_VALUES, 5) & 1).reshape(
    MOST_FRAMES, -1
)
"""The values that stand for each frame's number."""


class Name(NamedTuple):
    """What tells one stream from another."""

    fingerprint: int
    total: int
    """Its real values."""


class Contents(NamedTuple):
    """What was heard of one frame."""

    name: Llrs
    number: Llrs
    data: Soft

    def number_fits(self, frames: int) -> np.ndarray:
        """The log likelihood of each number, but for a constant."""
        return NUMBERS[:frames] @ self.number / 2


class Grid:
    """Where everything lies in the frames of one format, given which cells are pilots."""

    def __init__(self, format_name: str, is_pilot: np.ndarray) -> None:
        self.is_pilot = is_pilot
        self.code = HeaderCode(format_name, (4, 32, 24), _VERSION, list_size=8)
        self.scrambler = to_symbols(_core.permutation(2 * is_pilot.size, 4) & 1)
        """For each real value."""
        self.blank = to_complex(self.scrambler).reshape(is_pilot.shape)
        """Each cell as it is sent when it holds +1 in both values, as the pilots do."""
        free = np.flatnonzero(~is_pilot)
        free = free[_core.permutation(free.size, 6)]
        places = np.column_stack([2 * free, 2 * free + 1]).ravel()
        edges = [self.code.length, self.code.length + _NUMBER_VALUES]
        self.name_places, self.number_places, self._data_places = np.split(places, edges)
        self.room = self._data_places.size
        """The real values of a stream that a frame holds."""

    def frames_for(self, values: int) -> int:
        """The frames in a pass of that many real values."""
        return -(-values // self.room)

    def fill(self, stream: Samples) -> Iterator[Samples]:
        """One pass of a stream of complex symbols, a frame at a time."""
        values = np.ascontiguousarray(stream, np.complex64).view(np.float32)
        name = self.code.encode(_VERSION, zlib.crc32(values.data), values.size)
        for number in range(self.frames_for(values.size)):
            cells = np.full(self.scrambler.size, 0.5**0.5, np.float32)
            cells[self.name_places] *= name
            cells[self.number_places] *= NUMBERS[number]
            part = values[number * self.room :][: self.room]
            cells[self._data_places[: part.size]] = part
            yield (cells * self.scrambler).view(np.complex64).reshape(self.is_pilot.shape)

    def contents(self, heard: Soft) -> Contents:
        """From the real values of a whole frame."""
        soft = Soft(heard.evidence * self.scrambler, heard.precision)
        llrs = soft.evidence
        return Contents(llrs[self.name_places], llrs[self.number_places], soft[self._data_places])

    def read_name(self, llrs: Llrs) -> Name | None:
        """The name in those LLRs, or None. Raises NewerFrameError."""
        if not (fields := self.code.decode(llrs * np.float32(2 / (np.abs(llrs).mean() + 1e-30)))):
            return None
        is_sane = fields[0] == _VERSION and 0 < self.frames_for(fields[2]) <= MOST_FRAMES
        return Name(*fields[1:]) if is_sane else None

    def evidence_for(self, contents: Contents, name: Name, number: int) -> float:
        """How many nats likelier it is that frame than random bits."""
        coded = self.code.encode(_VERSION, *name)
        return evidence(contents.name, coded) + evidence(contents.number, NUMBERS[number])

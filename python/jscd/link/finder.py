"""Finding streams by their headers, in values that nothing has marked."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.schemes import weaving
from jscd.schemes.misalignments import MOST_DELAY
from jscd.schemes.weaving import CORE_SYMBOLS, STRIDES

# The copies of a header that are added up: where a stream is due, and anywhere.
_COPIES_WHERE_DUE, _COPIES_ANYWHERE = (1, 2, 4, 8), (1, 2)
_MOST_HELD, _MOST_SEARCHED = 2**26, 2**22  # values
_DEVIATIONS = 4.3  # of a score on noise, which passes it at about one offset in 100,000
_TRIED, _OFFSETS_A_TRY = 3, 2**15
_PATIENCE = 1.25  # times the last stream's length, before it looks anywhere

_Placing = tuple[int, int]
"""Copies and stride."""


class Part(NamedTuple):
    """Some items of a stream."""

    items: np.ndarray
    length: int | None = None
    """Of the whole stream, in items, if these begin it."""


class StreamFinder:
    """Takes items of float32 or complex64, and gives those that belong to streams.

    It looks first where the last stream ended, and if that fails, everywhere since it began.
    """

    def __init__(self, item_type: type) -> None:
        self._type: np.dtype = np.dtype(item_type)
        self._per_item = self._type.itemsize // 4
        self._values, self._signs = bytearray(), bytearray()
        # Places count in values from the first that is held.
        self._given = self._due = self._last_length = 0
        self._searched: dict[_Placing, int] = {}
        self._tried_where_due: set[_Placing] = set()

    def feed(self, items: np.ndarray, is_idle: bool = False) -> Iterator[Part]:
        """The parts of streams that these items bring. With `is_idle`, it looks everywhere."""
        values = np.ascontiguousarray(items, self._type).view(np.float32)
        self._values += values.tobytes()
        self._signs += ((values > 0).view(np.int8) - (values < 0)).tobytes()
        while True:
            if self._given < min(self._due, self._held):
                yield Part(self._give())
            if not (self._held > self._due or is_idle) or not (found := self._find(is_idle)):
                break
            start, length = found
            self._drop(max(start, 0))
            self._given, self._due, self._last_length = 0, length + min(start, 0), length
            self._searched, self._tried_where_due = {}, set()
            missed = np.zeros(-min(start, 0) // self._per_item, self._type)
            yield Part(np.concatenate([missed, self._give()]), length // self._per_item)
        if self._held > (_MOST_HELD if self._due >= 0 else 2 * _MOST_SEARCHED):
            self._drop(self._held - _MOST_SEARCHED)

    def rest(self) -> np.ndarray:
        """The items after the last stream, which may be one that was cut short."""
        return self._between(max(self._due, 0), self._held).view(self._type)

    @property
    def _held(self) -> int:
        return len(self._signs)

    def _between(self, start: int, end: int, step: int = 1) -> np.ndarray:
        return np.frombuffer(self._values, np.float32)[start:end:step].copy()

    def _give(self) -> np.ndarray:
        start, self._given = self._given, min(self._due, self._held)
        return self._between(start, self._given).view(self._type)

    def _drop(self, count: int) -> None:
        del self._values[: 4 * count], self._signs[:count]
        self._given, self._due = max(self._given - count, 0), self._due - count
        self._searched = {key: max(place - count, 0) for key, place in self._searched.items()}

    def _find(self, is_idle: bool) -> tuple[int, int] | None:
        """The start and the length of the next stream."""
        found = next(self._where_due(), None) if self._due >= 0 else None
        is_overdue = self._held - self._due > _PATIENCE * self._last_length
        return found or (min(self._anywhere(), default=None) if is_idle or is_overdue else None)

    def _where_due(self) -> Iterator[tuple[int, int]]:
        for placing in _placings(_COPIES_WHERE_DUE):
            if _span(placing) > self._held - self._due:
                return
            if placing not in self._tried_where_due:
                self._tried_where_due.add(placing)
                yield from self._among(placing, self._due - MOST_DELAY, 2 * MOST_DELAY + 1)

    def _anywhere(self) -> Iterator[tuple[int, int]]:
        for placing in _placings(_COPIES_ANYWHERE):
            first = self._searched.get(placing, MOST_DELAY if self._last_length else 0)
            if _span(placing) > min(self._held, _MOST_SEARCHED):
                return
            if (count := self._held - _span(placing) + 1 - first) > 0:
                self._searched[placing] = first + count
                yield from self._among(placing, first, count)

    def _among(self, placing: _Placing, first: int, count: int) -> Iterator[tuple[int, int]]:
        """The streams with that placing which start at one of `count` places."""
        copies, stride = placing
        end = first + count + _span(placing)
        signs = np.frombuffer(self._signs, np.int8)[max(first, 0) : end]
        if signs.size < end - first:
            signs = np.pad(signs, (max(-first, 0), max(end - self._held, 0)))
        scores = _core.repeat_scores(signs, _repeat_places(copies) * np.uint32(stride), count)
        del signs  # a bytearray cannot grow while it is viewed
        likely = np.flatnonzero(scores > _DEVIATIONS * copies * (CORE_SYMBOLS / 4) ** 0.5)
        likely = likely[np.argsort(-scores[likely], kind="stable")]
        for start in (first + likely[: _TRIED + count // _OFFSETS_A_TRY]).tolist():
            missed = -(min(start, 0) // stride)
            core = self._between(start + missed * stride, start + _span(placing), stride)
            if length := weaving.core_length(np.pad(core, (missed, 0)), stride):
                yield start - start % self._per_item, length + length % self._per_item


def _span(placing: _Placing) -> int:
    copies, stride = placing
    return (copies * CORE_SYMBOLS - 1) * stride + 1


@functools.cache
def _placings(copies: tuple[int, ...]) -> list[_Placing]:
    """The shortest first."""
    return sorted(((count, stride) for count in copies for stride in STRIDES), key=_span)


@functools.cache
def _repeat_places(copies: int) -> np.ndarray:
    steps = weaving.core_places(copies).T.reshape(-1, 4, copies)
    return np.ascontiguousarray(steps[:, ::3], np.uint32)

"""Placing frames in their streams, and adding up the passes."""

from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jscd import limits
from jscd.arrays import Floats

MOST_IN_PROGRESS = 256
MOST_HELD = 2**25
"""LLRs of pictures in progress, beside those of the one being heard."""
_MOST_REMEMBERED = 4096

Key = tuple[int, int]
"""A stream's number and its length."""


@dataclass
class Stream:
    """Holds only what was heard, so a false length costs no memory."""

    key: Key
    pieces: dict[tuple[int, int], Floats] = field(default_factory=dict)
    held: int = 0
    fresh: int = 0
    """LLRs heard since the last try at decoding."""
    status: dict[str, Any] = field(default_factory=dict)
    progress: float = 0.0

    def add(self, offset: int, llrs: Floats) -> None:
        if (place := (offset, llrs.size)) in self.pieces:
            self.pieces[place] += llrs
        else:
            self.pieces[place] = llrs.copy()
            self.held += llrs.size
        self.fresh += llrs.size

    def llrs(self) -> Floats:
        """Empty while too little was heard for the length claimed."""
        total = self.key[1]
        if not limits.in_proportion(0, total, self.held):
            return np.zeros(0, np.float32)
        whole = np.zeros(total, np.float32)
        for (offset, count), piece in self.pieces.items():
            whole[offset : offset + count] += piece
        return whole


class Assembler:
    def __init__(self) -> None:
        self._streams: OrderedDict[Key, Stream] = OrderedDict()
        self._finished: OrderedDict[Key, None] = OrderedDict()

    def add(self, key: Key, offset: int, llrs: Floats) -> Stream | None:
        """The stream that the piece went to, or None if its picture is already whole."""
        if key in self._finished:
            return None
        stream = self._streams.setdefault(key, Stream(key))
        self._streams.move_to_end(key)
        stream.add(offset, llrs)
        held = sum(other.held for other in self._streams.values()) - stream.held
        while len(self._streams) > MOST_IN_PROGRESS or held > MOST_HELD:
            held -= self._streams.popitem(last=False)[1].held
        return stream

    def finish(self, stream: Stream) -> None:
        self._streams.pop(stream.key, None)
        self._finished[stream.key] = None
        if len(self._finished) > _MOST_REMEMBERED:
            self._finished.popitem(last=False)

    def forget(self, key: Key) -> None:
        self._streams.pop(key, None)
        self._finished.pop(key, None)

    def untried(self, but: Key | None = None) -> Iterator[Stream]:
        """The streams that have grown since they were last decoded."""
        yield from [stream for key, stream in self._streams.items() if stream.fresh and key != but]

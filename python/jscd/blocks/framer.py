"""Cutting a stream into frames, whatever the size of the scheduler's buffers."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from jscd import limits
from jscd.blocks.pdu import Meta


@dataclass(frozen=True)
class Frame:
    items: np.ndarray
    meta: Meta | None
    """None for items that came with no length tag."""


class Framer:
    """A frame runs for its tagged length, or to the next tag if that comes first."""

    def __init__(self) -> None:
        self.frames: deque[Frame] = deque()
        self.meta: Meta | None = None
        self.length: int | None = None
        self.held = 0
        self._chunks: list[np.ndarray] = []

    def begin(self, length: int, meta: Meta) -> None:
        self.flush()
        self.length, self.meta = length, meta

    def add(self, items: np.ndarray) -> None:
        while items.size:
            wanted = min(self.length or limits.MOST_SYMBOLS, limits.MOST_SYMBOLS) - self.held
            self._chunks.append(items[:wanted].copy())
            self.held += self._chunks[-1].size
            if items.size >= wanted:
                self.flush()
            items = items[wanted:]

    def so_far(self) -> np.ndarray:
        self._chunks = [np.concatenate(self._chunks)]
        return self._chunks[0]

    def flush(self) -> None:
        if self.held:
            self.frames.append(Frame(self.so_far(), self.meta))
        self._chunks, self.held, self.length, self.meta = [], 0, None, None

    def release(self, unit: int) -> None:
        """Make a frame of as many whole units as are held."""
        items, whole = self.so_far(), self.held // unit * unit
        self.frames.append(Frame(items[:whole], None))
        self._chunks, self.held = [items[whole:]], self.held - whole

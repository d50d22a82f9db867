"""Cutting a stream of items into segments, by their tags or by their headers."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jscd import limits
from jscd.blocks import pdu
from jscd.link.finder import Part, StreamFinder
from jscd.schemes.weaving import CORE_SYMBOLS


@dataclass(frozen=True)
class Segment:
    """The items that one `packet_len` tag covers: most often one picture's."""

    items: np.ndarray
    meta: pdu.Meta | None
    """None for items that came with no length tag."""


class Segmenter:
    """A segment runs for its tagged length, or to the next tag if that comes first."""

    def __init__(self) -> None:
        self.segments: deque[Segment] = deque()
        self.meta: pdu.Meta | None = None
        self.length: int | None = None
        self.held = 0
        self._chunks: list[np.ndarray] = []

    def begin(self, length: int, meta: pdu.Meta) -> None:
        """Starts a segment of that length, at a tag."""
        self.flush()
        self.length, self.meta = length, meta

    def add(self, items: np.ndarray) -> None:
        """Takes the items up to the next tag."""
        while items.size:
            wanted = min(self.length or limits.MOST_SYMBOLS, limits.MOST_SYMBOLS) - self.held
            self._chunks.append(items[:wanted].copy())
            self.held += self._chunks[-1].size
            if items.size >= wanted:
                self.flush()
            items = items[wanted:]

    def since(self, start: int) -> np.ndarray:
        """The unfinished segment's items from that one on."""
        latest, count = deque[np.ndarray](), 0
        for chunk in reversed(self._chunks):
            if count >= self.held - start:
                break
            latest.appendleft(chunk)
            count += chunk.size
        return np.concatenate(latest)[count - (self.held - start) :]

    def flush(self) -> None:
        """Ends the segment where it is."""
        if self.held:
            self.segments.append(Segment(self.since(0), self.meta))
        self.drop()

    def drop(self) -> None:
        """Forgets the unfinished segment."""
        self._chunks, self.held, self.length, self.meta = [], 0, None, None

    def idle(self) -> None:
        """Is told that no items have come for a while."""

    def finish(self) -> None:
        """Is told that no more items will come."""
        self.flush()

    def anew(self) -> "Segmenter":
        """An empty one of its kind."""
        return Segmenter()

    def release(self, unit: int) -> None:
        """Make a segment of as many whole units as are held."""
        items, whole = self.since(0), self.held // unit * unit
        self.segments.append(Segment(items[:whole], None))
        self._chunks, self.held = [items[whole:]], self.held - whole


class StreamSegmenter(Segmenter):
    """For whole streams: among items that no tag covers, it finds each stream by its header."""

    def __init__(self, item_type: type) -> None:
        super().__init__()
        self._item_type, self._is_tagged = item_type, False
        self._finder: StreamFinder | None = None

    def begin(self, length: int, meta: pdu.Meta) -> None:
        """Ends any search, and starts a segment at a tag."""
        self.finish()
        super().begin(length, meta)
        self._is_tagged = True

    def add(self, items: np.ndarray) -> None:
        """Takes items, and searches those that no tag covers."""
        if self._is_tagged and self.length:
            tagged, items = np.split(items, [self.length - self.held])
            super().add(tagged)
        if items.size:
            self._is_tagged, self._finder = False, self._finder or StreamFinder(self._item_type)
            self._place(self._finder.feed(items))

    def idle(self) -> None:
        """Searches all that is held."""
        if self._finder:
            self._place(self._finder.feed(np.empty(0, self._item_type), is_idle=True))

    def finish(self) -> None:
        """Searches all that is held, and makes a segment of what is left."""
        self.idle()
        self.flush()
        # Less than that is only what a filter has added after the last stream.
        if self._finder and (rest := self._finder.rest()).size >= CORE_SYMBOLS:
            self.segments.append(Segment(rest, None))
        self._finder = None

    def anew(self) -> Segmenter:
        """An empty one for the same type of item."""
        return StreamSegmenter(self._item_type)

    def _place(self, parts: Iterator[Part]) -> None:
        for items, length in parts:
            if length:
                super().begin(length, {})
            super().add(items)

"""Blocks that work on a tagged stream a segment at a time, whatever the size of the buffers."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pmt

from jscd import limits
from jscd.blocks import pdu
from jscd.blocks.base import POLL_SECONDS
from jscd.blocks.outbox import Tag
from jscd.blocks.streams import BUFFER_ITEMS, LENGTH_TAG, META_TAG, StreamBlock
from jscd.errors import InputError
from jscd.link.finder import Part, StreamFinder
from jscd.schemes.weaving import CORE_SYMBOLS

_BATCH_UNITS = 64
_BATCH_SECONDS = 0.02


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
        """At a tag."""
        self.flush()
        self.length, self.meta = length, meta

    def add(self, items: np.ndarray) -> None:
        """The items up to the next tag."""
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
        self._chunks, self.held, self.length, self.meta = [], 0, None, None

    def idle(self) -> None:
        """No items have come for a while."""

    def finish(self) -> None:
        """No more will come."""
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
        self.finish()
        super().begin(length, meta)
        self._is_tagged = True

    def add(self, items: np.ndarray) -> None:
        if self._is_tagged and self.length:
            tagged, items = np.split(items, [self.length - self.held])
            super().add(tagged)
        if items.size:
            self._is_tagged, self._finder = False, self._finder or StreamFinder(self._item_type)
            self._place(self._finder.feed(items))

    def idle(self) -> None:
        if self._finder:
            self._place(self._finder.feed(np.empty(0, self._item_type), is_idle=True))

    def finish(self) -> None:
        self.idle()
        self.flush()
        # Less than that is only what a filter has added after the last stream.
        if self._finder and (rest := self._finder.rest()).size >= CORE_SYMBOLS:
            self.segments.append(Segment(rest, None))
        self._finder = None

    def anew(self) -> Segmenter:
        return StreamSegmenter(self._item_type)

    def _place(self, parts: Iterator[Part]) -> None:
        for items, length in parts:
            if length:
                super().begin(length, {})
            super().add(items)


class SegmentBlock(StreamBlock):
    """A subclass defines on_segment(). With a `unit`, it also takes untagged streams, in whole
    multiples of that many items."""

    def __init__(
        self,
        inputs: Sequence[type] = (),
        outputs: Sequence[type] = (),
        ports: Sequence[str] = (),
        unit: int = 0,
    ) -> None:
        super().__init__(inputs, outputs, ports)
        self.segmenter = Segmenter()
        self._unit, self._batch_started, self._took = unit, 0.0, False
        if inputs and outputs:
            # The scheduler sizes the buffer before a block by its rate: this asks for a large one.
            self.set_relative_rate(1, BUFFER_ITEMS)

    def on_segment(self, segment: Segment) -> None:
        """Takes a whole segment."""
        raise NotImplementedError

    def on_frame(self, frame: Segment) -> None:
        """The name of on_segment() in release 1.0, which a subclass may still define."""
        self.on_segment(frame)

    def is_ready_for(self, segment: Segment) -> bool:
        """Whether the segment has all that it needs from the other inputs."""
        return True

    def has_work(self) -> bool:
        return bool(self.outbox or self.segmenter.segments or self._batching())

    def wanted(self, port: int, room: int) -> int:
        return 0 if self.outbox or self.segmenter.segments else limits.MOST_SYMBOLS

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        if not self._batching():
            self._batch_started = time.monotonic()
        done, self._took = 0, True
        for at, length, meta in self._starts(tags):
            self.segmenter.add(items[done:at])
            self.segmenter.begin(length, meta)
            done = at
        self.segmenter.add(items[done:])

    def advance(self) -> None:
        if self._batching():
            self._release_batch()
        segments = self.segmenter.segments
        while segments and not self.outbox and self.is_ready_for(segments[0]):
            with self.guarded():
                self.on_frame(segments.popleft())

    def on_end(self, stopped: bool) -> None:
        # With work still in hand, it was the block after it that ended.
        unfinished = 0 if stopped or self.has_work() else self.segmenter.held
        if not self.outbox.ports:
            self.segmenter.finish()
            self.advance()
        self.segmenter = self.segmenter.anew()
        if unfinished and self.outbox.ports:
            raise InputError(f"the stream ended {unfinished} items into a segment")

    def _batching(self) -> bool:
        return self.segmenter.length is None and 0 < self._unit <= self.segmenter.held

    def _release_batch(self) -> None:
        """The decoders work on many packets at once, so a short wait for more is worth it."""
        overdue = time.monotonic() - self._batch_started > _BATCH_SECONDS
        if overdue or self.segmenter.held >= _BATCH_UNITS * self._unit:
            self.segmenter.release(self._unit)
        elif not (self._took or self.outbox):
            time.sleep(POLL_SECONDS)
        self._took = False

    def _starts(self, tags: list[Tag]) -> Iterator[tuple[int, int, pdu.Meta]]:
        metas = {tag.at: tag.value for tag in tags if pmt.eq(tag.key, META_TAG)}
        for at, key, value, _ in tags:
            if pmt.eq(key, LENGTH_TAG) and pmt.is_integer(value) and pmt.to_long(value) > 0:
                meta: pdu.Meta = {}
                with self.guarded():
                    meta = pdu.pmt_to_meta(metas.get(at, pmt.PMT_NIL))
                yield at, pmt.to_long(value), meta

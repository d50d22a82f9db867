"""Blocks that work on a tagged stream a segment at a time, whatever the size of the buffers."""

import copy
import time
from collections.abc import Iterator, Sequence

import numpy as np
import pmt

from jscd import limits
from jscd.blocks import pdu
from jscd.blocks.base import POLL_SECONDS
from jscd.blocks.outbox import Tag
from jscd.blocks.segments import Segment, Segmenter
from jscd.blocks.stream_block import BUFFER_ITEMS, META_TAG, StreamBlock
from jscd.errors import InputError

_BATCH_UNITS = 64
_BATCH_SECONDS = 0.02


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
        self.segmenter, self._follows_lock = Segmenter(), False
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
        """Whether it holds output, a whole segment, or a batch."""
        return bool(self.has_output() or self.segmenter.segments or self._batching())

    def wanted(self, port: int, room: int) -> int:
        """Nothing while it has a segment in hand, and else all that there is."""
        return 0 if self.has_output() or self.segmenter.segments else limits.MOST_SYMBOLS

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        """Cuts the items into segments at their tags."""
        if not self._batching():
            self._batch_started = time.monotonic()
        done, self._took = 0, True
        for at, length, meta in self._starts(tags):
            if self._follows_lock and not at:
                self.segmenter.drop()  # the segment that the lock cut is sent again
            self.segmenter.add(items[done:at])
            self.segmenter.begin(length, meta)
            done = at
        self.segmenter.add(items[done:])
        self._follows_lock = False

    def advance(self) -> None:
        """Works on whole segments until one gives output."""
        if self._batching():
            self._release_batch()
        segments = self.segmenter.segments
        while segments and not self.has_output() and self.is_ready_for(segments[0]):
            with self.guarded():
                self.on_frame(segments.popleft())

    def on_resume(self) -> None:
        """Expects either the rest of the segment that was cut, or all of it again."""
        super().on_resume()
        self._follows_lock = True

    def on_end(self, stopped: bool) -> None:
        """Finishes the last segment if it has no stream output, or else reports it as cut short."""
        if not self.outboxes:
            self.advance()
            later = copy.deepcopy(self.segmenter) if stopped else self.segmenter.anew()
            self.segmenter.finish()
            self.advance()
            self.segmenter = later
        # With work still in hand, it was the block after it that ended.
        elif not (stopped or self.has_work()) and (unfinished := self.segmenter.held):
            self.segmenter.drop()
            raise InputError(f"the stream ended {unfinished} items into a segment")

    def _forget_run(self) -> None:
        super()._forget_run()
        self.segmenter = self.segmenter.anew()

    def _batching(self) -> bool:
        return self.segmenter.length is None and 0 < self._unit <= self.segmenter.held

    def _release_batch(self) -> None:
        """The decoders work on many packets at once, so a short wait for more is worth it."""
        overdue = time.monotonic() - self._batch_started > _BATCH_SECONDS
        if overdue or self.segmenter.held >= _BATCH_UNITS * self._unit:
            self.segmenter.release(self._unit)
        elif not (self._took or self.has_output()):
            time.sleep(POLL_SECONDS)
        self._took = False

    def _starts(self, tags: list[Tag]) -> Iterator[tuple[int, int, pdu.Meta]]:
        metas = {tag.at: tag.value for tag in tags if pmt.eq(tag.key, META_TAG)}
        for tag in tags:
            if length := tag.length:
                meta: pdu.Meta = {}
                with self.guarded():
                    meta = pdu.pmt_to_meta(metas.get(tag.at, pmt.PMT_NIL))
                yield tag.at, length, meta

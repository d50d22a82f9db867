"""The base of blocks that read or write tagged streams, a frame at a time."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pmt

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import BUFFER_ITEMS, POLL_SECONDS, Block
from jscd.blocks.framer import Frame, Framer
from jscd.errors import InputError

LENGTH_TAG = pmt.intern("packet_len")
META_TAG = pmt.intern("jscd")

_BATCH_UNITS = 64
_BATCH_SECONDS = 0.02
_MOST_WAITING_BYTES = 2**28


class StreamBlock(Block):
    """A subclass defines on_frame() and calls emit(). With a `unit`, it also takes untagged
    streams, in whole multiples of that many items."""

    def __init__(
        self,
        inputs: Sequence[type] = (),
        outputs: Sequence[type] = (),
        ports: Sequence[str] = (),
        unit: int = 0,
    ) -> None:
        super().__init__(inputs, outputs, ports)
        self.framer = Framer()
        self._unit, self._has_output = unit, bool(outputs)
        self._batch_started = 0.0
        self._outbox: deque[tuple[list[np.ndarray], pdu.Meta | None]] = deque()
        self._written = 0
        if inputs and outputs:
            # The scheduler sizes the buffer before a block by its rate: this asks for a large one.
            self.set_relative_rate(1, BUFFER_ITEMS)

    def on_frame(self, frame: Frame) -> None:
        raise NotImplementedError

    def emit(self, meta: pdu.Meta | None, *streams: np.ndarray) -> None:
        """Queue equally many items for each output, as one tagged frame unless `meta` is None."""
        if streams[0].size:
            self._outbox.append(([stream.ravel() for stream in streams], meta))

    def on_end(self) -> None:
        unfinished = self.framer.held
        self.framer.flush()
        while self.framer.frames and not self._has_output:
            with self.guarded():
                self.on_frame(self.framer.frames.popleft())
        self.framer = Framer()
        self._outbox.clear()
        self._written = 0
        if unfinished and self._has_output:
            raise InputError(f"the stream ended {unfinished} items into a frame")

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # Asking for input while there is work in hand would end the block along with its source.
        return [0 if self._outbox or self.framer.frames or self._batching() else 1] * ninputs

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        if input_items and not (self._outbox or self.framer.frames):
            self._read(input_items[0])
        while self.framer.frames and not self._outbox and self.can_process(input_items):
            with self.guarded():
                self.on_frame(self.framer.frames.popleft())
        return self._write(output_items)

    def can_process(self, input_items: list[np.ndarray]) -> bool:
        """Whether the next frame has all that it needs from the other inputs."""
        return True

    def _batching(self) -> bool:
        return self.framer.length is None and 0 < self._unit <= self.framer.held

    def _read(self, items: np.ndarray) -> None:
        was_batching, done = self._batching(), 0
        for at, length, meta in self._frame_starts(items.size):
            self.framer.add(items[done:at])
            self.framer.begin(length, meta)
            done = at
        self.framer.add(items[done:])
        self.consume(0, items.size)
        if not self._batching():
            return
        # The decoders work on many packets at once, so a short wait for more is worth it.
        if not was_batching:
            self._batch_started = time.monotonic()
        overdue = time.monotonic() - self._batch_started > _BATCH_SECONDS
        if overdue or self.framer.held >= _BATCH_UNITS * self._unit:
            self.framer.release(self._unit)
        elif not items.size:
            time.sleep(POLL_SECONDS)

    def _frame_starts(self, count: int) -> Iterator[tuple[int, int, pdu.Meta]]:
        tags = self.get_tags_in_window(0, 0, count)
        metas = {tag.offset: tag.value for tag in tags if pmt.eq(tag.key, META_TAG)}
        for tag in sorted(tags, key=lambda tag: tag.offset):
            if (
                pmt.eq(tag.key, LENGTH_TAG)
                and pmt.is_integer(tag.value)
                and pmt.to_long(tag.value) > 0
            ):
                meta: pdu.Meta = {}
                with self.guarded():
                    meta = pdu.pmt_to_meta(metas.get(tag.offset, pmt.PMT_NIL))
                yield tag.offset - self.nitems_read(0), pmt.to_long(tag.value), meta

    def _write(self, output_items: list[np.ndarray]) -> int:
        done, room = 0, min((out.size for out in output_items), default=0)
        while self._outbox and done < room:
            streams, meta = self._outbox[0]
            count = min(streams[0].size - self._written, room - done)
            for port, (out, stream) in enumerate(zip(output_items, streams, strict=True)):
                if meta is not None and not self._written:
                    self._tag(port, done, stream.size, meta)
                out[done : done + count] = stream[self._written : self._written + count]
            done += count
            self._written += count
            if self._written == streams[0].size:
                self._outbox.popleft()
                self._written = 0
        return done

    def _tag(self, port: int, at: int, length: int, meta: pdu.Meta) -> None:
        offset = self.nitems_written(port) + at
        self.add_item_tag(port, offset, LENGTH_TAG, pmt.from_long(length))
        if meta:
            with self.guarded():
                self.add_item_tag(port, offset, META_TAG, pdu.meta_to_pmt(meta))


class PictureEncoder(StreamBlock):
    """Pictures in, a stream out. A picture is encoded only when the stream has room for it."""

    def __init__(self, output: type) -> None:
        super().__init__(outputs=[output])
        self._waiting: deque[tuple[Picture, pdu.Meta]] = deque()

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        raise NotImplementedError

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        if sum(waiting.size for waiting, _ in self._waiting) > _MOST_WAITING_BYTES:
            raise InputError("pictures arrive faster than they are sent; one was dropped")
        self._waiting.append((picture, meta))

    def is_busy(self) -> bool:
        return bool(self._waiting)

    def general_work(self, input_items: list[Any], output_items: list[np.ndarray]) -> int:
        while self._waiting and not self._outbox:
            with self.guarded():
                self.encode(*self._waiting.popleft())
        return self._write(output_items)

"""The base of blocks that read or write streams."""

import threading
import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pmt

from gnuradio import gr
from jscd.blocks import pdu
from jscd.blocks.base import Block
from jscd.blocks.lifetime import are_ours, blocks_by_alias
from jscd.blocks.outbox import LENGTH_TAG, Outbox, Tag

META_TAG = pmt.intern("jscd")
BUFFER_ITEMS = 2**17  # every call into Python costs as much as thousands of items do

_IDLE = pmt.intern("idle")
_IDLE_SECONDS = 1
_ALL = 2**31
_STOCK_ITEMS = 2**15  # what a few stock blocks hold between them


class StreamBlock(Block):
    """A subclass is given its input by take(), works in advance(), and calls emit().

    After a lock it writes again what was dropped from its outputs' buffers. Stock blocks after it
    lose more, so for them it repeats the segments that may have been cut.
    """

    _later: tuple[pdu.Meta | None, Iterator[np.ndarray], int] | None

    def __init__(
        self, inputs: Sequence[type] = (), outputs: Sequence[type] = (), ports: Sequence[str] = ()
    ) -> None:
        super().__init__(inputs, outputs, ports)
        self.exhausted = False
        """Set it to end the block once its outboxes are empty."""
        self._outputs = range(len(outputs))
        StreamBlock._forget_run(self)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        for index in self._outputs:
            self.set_min_output_buffer(index, BUFFER_ITEMS)
        self._last_input: float | None = None
        self._minds_idleness = type(self).on_idle is not StreamBlock.on_idle
        if self._minds_idleness:
            self._handle(_IDLE, self._wake)

    def on_idle(self) -> None:
        """No input has come for a second."""

    def wanted(self, port: int, room: int) -> int:
        """The most items that it would take now. The outputs have `room` for that many."""
        return 0 if self.has_work() else _ALL

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        """The next items of an input. Copy what is to be kept."""
        raise NotImplementedError

    def advance(self) -> None:
        """Does what work it can, until it has output."""

    def has_work(self) -> bool:
        """Whether it can go on without more input."""
        return self.has_output()

    def has_output(self) -> bool:
        """Whether items wait to be written."""
        return any(self.outboxes) or self._later is not None

    def emit(self, meta: pdu.Meta | None, *streams: np.ndarray, first_port: int = 0) -> None:
        """Queue equally many items for each output, as one tagged segment unless `meta` is None."""
        tags = [] if meta is None else [self._tag(LENGTH_TAG, pmt.from_long(streams[0].size))]
        if meta:
            with self.guarded():
                tags.append(self._tag(META_TAG, pdu.meta_to_pmt(meta)))
        for port, stream in enumerate(streams, first_port):
            self.outboxes[port].put(stream.ravel(), tags)

    def emit_later(self, meta: pdu.Meta | None, parts: Iterator[np.ndarray], port: int = 0) -> None:
        """Like emit(), but each part is made only when all before it has been written."""
        self._later = meta, parts, port

    def start(self) -> bool:
        """Starts watching for an idle input."""
        super().start()
        self._readers = [self._readers_of(port) for port in self._outputs]
        if self._minds_idleness:
            self._stopped = threading.Event()
            self._watcher = threading.Thread(target=self._watch_input, daemon=True)
            self._watcher.start()
        return True

    def stop(self) -> bool:
        """Stops watching."""
        if self._minds_idleness:
            self._stopped.set()
            self._watcher.join()
        return super().stop()

    def on_start(self) -> None:
        """Notes the sizes of the new buffers, where this version of GNU Radio tells them."""
        self._sizes = [max(self.max_output_buffer(p), 0) or BUFFER_ITEMS for p in self._outputs]
        for port in self._outputs:
            # The scheduler notes a buffer's size as its limit, and would shrink it in a second run.
            if self._sizes[port] >= BUFFER_ITEMS:
                self.set_max_output_buffer(port, -1)

    def on_resume(self) -> None:
        """Steps back over what the lock has dropped."""
        blocks = self._flowgraph.blocks
        doubtful = _STOCK_ITEMS + max((getattr(b, "_held_by_stock", 0) for b in blocks), default=0)
        for port, readers in enumerate(self._readers):
            is_known = readers == self._readers_of(port) and are_ours(a for a, _ in readers)
            self.outboxes[port].step_back(self._unread[port], 0 if is_known else doubtful)

    def _forget_run(self) -> None:
        self.outboxes = [Outbox(3 * BUFFER_ITEMS + _STOCK_ITEMS) for _ in self._outputs]
        self._unread, self._held_by_stock = [0] * len(self._outputs), 0
        self._sizes = [BUFFER_ITEMS] * len(self._outputs)
        self.exhausted, self._later = False, None

    def _measure_buffers(self) -> None:
        """Our readers tell what they have read. For others there are the performance counters."""
        if not (self._outputs and (detail := self.detail())):
            return
        detail.start_perf_counters()
        detail.stop_perf_counters(0, 0)
        for port, share in enumerate(detail.pc_output_buffers_full()):
            if (readers := self._readers_of(port)) and are_ours(alias for alias, _ in readers):
                read = min(blocks_by_alias[alias].nitems_read(at) for alias, at in readers)
                self._unread[port] = self.nitems_written(port) - read
            else:
                self._unread[port] = max(round(share * self._sizes[port]) - 1, 0)
        # The buffer before a block with inputs and outputs is a large one, even a stock block's.
        writers = {edge[0] for edge in self._flowgraph.edges if edge[2] == self.alias()}
        share = 0 if are_ours(writers) else sum(detail.pc_input_buffers_full())
        self._held_by_stock = round(2 * BUFFER_ITEMS * share)

    def _readers_of(self, port: int) -> set[tuple[str, int]]:
        edges = self._flowgraph.edges
        return {(edge[2], int(edge[3])) for edge in edges if edge[:2] == (self.alias(), str(port))}

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """Asks for no input while it has work, or the block would end along with its source."""
        return [0 if self.has_work() else 1] * ninputs

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        """Moves items from the scheduler's buffers to take(), and from the outboxes to them."""
        room = min((out.size for out in output_items), default=0)
        for port, items in enumerate(input_items):
            if count := min(items.size, self.wanted(port, room)):
                tags = Tag.all_of(self.get_tags_in_window(port, 0, count), self.nitems_read(port))
                self._last_input = None
                with self.guarded():
                    self.take(port, items[:count], tags)
                self._last_input = time.monotonic()
                self.consume(port, count)
        with self.guarded():
            self.advance()
            while self._later and not any(self.outboxes):
                (meta, parts, port), self._later = self._later, None
                if (part := next(parts, None)) is not None:
                    self.emit(meta, part, first_port=port)
                    self._later = meta, parts, port
                else:
                    self.advance()
        if self.exhausted and not self.has_output():
            return int(gr.WORK_DONE)
        written = [self._write(port, out) for port, out in enumerate(output_items)]
        if len(set(written)) < 2:
            return max(written, default=0)
        for port, count in enumerate(written):
            self.produce(port, count)
        return int(gr.WORK_CALLED_PRODUCE)

    def _watch_input(self) -> None:
        """The scheduler calls a block without input only for a message."""
        while not self._stopped.wait(_IDLE_SECONDS / 4):
            if (last := self._last_input) and time.monotonic() > last + _IDLE_SECONDS:
                self._last_input = None
                self._post(_IDLE, pmt.PMT_NIL)

    def _wake(self, _message: Any) -> None:
        with self.guarded():
            self.on_idle()

    def _write(self, port: int, out: np.ndarray) -> int:
        done = 0
        for items, tags in self.outboxes[port].take(out.size):
            out[done : done + items.size] = items
            for at, *tag in tags:
                self.add_item_tag(port, self.nitems_written(port) + done + at, *tag)
            done += items.size
        return done

    @staticmethod
    def _tag(key: Any, value: Any) -> Tag:
        return Tag(0, key, value, pmt.PMT_F)

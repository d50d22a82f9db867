"""The base of blocks that read or write streams."""

import threading
import time
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt

from gnuradio import gr
from jscd.blocks import pdu
from jscd.blocks.base import Block
from jscd.blocks.buffers import Window
from jscd.blocks.outbox import Outbox, Tag

LENGTH_TAG = pmt.intern("packet_len")
META_TAG = pmt.intern("jscd")
BUFFER_ITEMS = 2**17  # every call into Python costs as much as thousands of items do

_IDLE = pmt.intern("idle")
_IDLE_SECONDS = 1
_ALL = 2**31
_FIRST_CALL_SECONDS = 0.3


class StreamBlock(Block):
    """A subclass is given its input by take(), works in advance(), and calls emit().

    It never touches the scheduler's buffers, so none of its items is lost at a lock.
    """

    def __init__(
        self, inputs: Sequence[type] = (), outputs: Sequence[type] = (), ports: Sequence[str] = ()
    ) -> None:
        super().__init__(inputs, outputs, ports)
        self.outbox = Outbox(len(outputs))
        self.exhausted = False
        """Set it to end the block once its outbox is empty."""
        self.input_windows: dict[int, Window] = {}
        self.output_windows: dict[int, Window] = {}
        self.recent_tags: list[deque[Tag]] = [deque() for _ in outputs]
        """Those that may still be in each output's buffer, placed by their items' numbers."""
        self._repeated, self._started = [0] * len(inputs), 0.0
        self.set_tag_propagation_policy(gr.TPP_DONT)
        for index in range(len(outputs)):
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
        """Does what work it can, until the outbox holds something."""

    def has_work(self) -> bool:
        """Whether it can go on without more input."""
        return bool(self.outbox)

    def emit(self, meta: pdu.Meta | None, *streams: np.ndarray, first_port: int = 0) -> None:
        """Queue equally many items for each output, as one tagged segment unless `meta` is None."""
        tags = [] if meta is None else [self._tag(LENGTH_TAG, pmt.from_long(streams[0].size))]
        if meta:
            with self.guarded():
                tags.append(self._tag(META_TAG, pdu.meta_to_pmt(meta)))
        for port, stream in enumerate(streams, first_port):
            self.outbox.put(port, stream.ravel(), tags)

    def take_unread(self, port: int, items: np.ndarray, tags: list[Tag], repeated: int) -> None:
        """What waited at an input during a lock. The next `repeated` items there are old ones."""
        self._take(port, items, tags)
        self._repeated[port] += repeated
        if not self.outbox.ports:
            self.advance()

    def start(self) -> bool:
        """Forgets the last buffers, and starts watching for an idle input."""
        self.input_windows, self.output_windows = {}, {}
        self.recent_tags = [deque() for _ in self.recent_tags]
        self._started = time.monotonic()
        for port in range(self.outbox.ports):
            # The scheduler notes a buffer's size as its limit, and would shrink it in a second run.
            if self.max_output_buffer(port) >= BUFFER_ITEMS:
                self.set_max_output_buffer(port, -1)
        started = super().start()
        if self._minds_idleness:
            threading.Thread(target=self._watch_input, args=[self._started], daemon=True).start()
        return started

    def is_ready_for_lock(self) -> bool:
        """Only a call shows where its buffers lie. If none comes soon, nothing is flowing."""
        is_new = self.working and time.monotonic() < self._started + _FIRST_CALL_SECONDS
        return bool(self.input_windows or not self._repeated or not is_new)

    def on_start(self) -> None:
        """Forgets the last run's output."""
        self.outbox.clear()
        self.exhausted, self._repeated = False, [0] * len(self._repeated)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """Asks for no input while it has work, or the block would end along with its source."""
        return [0 if self.has_work() else 1] * ninputs

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        """Moves items from the scheduler's buffers to take(), and from the outbox to them."""
        if not (self.input_windows or self.output_windows):
            self._note_windows(input_items, output_items)
        room = min((out.size for out in output_items), default=0)
        for port, items in enumerate(input_items):
            if count := min(items.size, self.wanted(port, room)):
                tags = Tag.all_of(self.get_tags_in_window(port, 0, count), self.nitems_read(port))
                self._take(port, items[:count], tags)
                self.consume(port, count)
        with self.guarded():
            self.advance()
        if self.exhausted and not self.outbox:
            return int(gr.WORK_DONE)
        written = [self._write(port, out) for port, out in enumerate(output_items)]
        if len(set(written)) < 2:
            return max(written, default=0)
        for port, count in enumerate(written):
            self.produce(port, count)
        return int(gr.WORK_CALLED_PRODUCE)

    def _take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        if skipped := min(self._repeated[port], items.size):
            self._repeated[port] -= skipped
            items, tags = items[skipped:], Tag.from_item(tags, skipped)
        if items.size:
            self._last_input = None
            with self.guarded():
                self.take(port, items, tags)
            self._last_input = time.monotonic()

    def _watch_input(self, started: float) -> None:
        """The scheduler calls a block without input only for a message."""
        while self.working and self._started == started:
            if (last := self._last_input) and time.monotonic() > last + _IDLE_SECONDS:
                self._last_input = None
                self._post(_IDLE, pmt.PMT_NIL)
            time.sleep(_IDLE_SECONDS / 4)

    def _wake(self, _message: Any) -> None:
        with self.guarded():
            self.on_idle()

    def _write(self, port: int, out: np.ndarray) -> int:
        done = 0
        for items, tags in self.outbox.take(port, out.size):
            out[done : done + items.size] = items
            if tags:
                self._add_tags(port, tags, self.nitems_written(port) + done)
            done += items.size
        return done

    def _add_tags(self, port: int, tags: list[Tag], first: int) -> None:
        recent, oldest = self.recent_tags[port], first - self.output_windows[port].size
        while recent and recent[0].at < oldest:
            recent.popleft()
        for tag in tags:
            recent.append(tag._replace(at=first + tag.at))
            self.add_item_tag(port, *recent[-1])

    def _note_windows(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> None:
        self.input_windows = {n: Window.at(a, self.nitems_read(n)) for n, a in enumerate(inputs)}
        self.output_windows = {
            n: Window.at(a, self.nitems_written(n)) for n, a in enumerate(outputs)
        }

    @staticmethod
    def _tag(key: Any, value: Any) -> Tag:
        return Tag(0, key, value, pmt.PMT_F)

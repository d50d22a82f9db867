"""The base of the blocks that turn what a carrier hears into pieces for an Image Receiver."""

import queue
import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt

from gnuradio import gr
from jscd.blocks import pdu, piece_tags
from jscd.blocks.base import wait_while
from jscd.blocks.outbox import Tag
from jscd.blocks.stream_block import StreamBlock
from jscd.blocks.tunable import Tunable
from jscd.carriers.base import Carrier, Listener, Piece

_WAIT_SECONDS = 0.05
_MOST_QUEUED = 32


class _PieceSource(StreamBlock):
    """The output half of the block. Only a block with no output hears of its input's end
    in time to act on it, so the halves are two blocks with a queue between them."""

    def __init__(self) -> None:
        super().__init__(outputs=[np.float32])
        self.set_blkd_input_timer_value(1)
        self._queue: queue.Queue[Piece | None] = queue.Queue()

    def put(self, piece: Piece | None) -> None:
        """None marks the end."""
        wait_while(lambda: self._queue.qsize() > _MOST_QUEUED and self._is_listening())
        if not self._ended:
            self._queue.put(piece)

    def advance(self) -> None:
        if self.outbox or self.exhausted:
            return
        try:
            piece = self._queue.get(timeout=_WAIT_SECONDS)
        except queue.Empty:
            return
        if piece is None:
            self.exhausted = True
        else:
            self.emit(*piece_tags.to_segment(piece))

    def on_resume(self) -> None:
        self.exhausted = False  # the other half marks the end again, if there is no new input

    def on_end(self, stopped: bool) -> None:
        self._queue = queue.Queue()  # an end mark left behind would end the next run


class _ListeningSink(StreamBlock):
    listener: Listener

    def __init__(self, item_type: type, ports: Sequence[str], output: _PieceSource) -> None:
        super().__init__([item_type], ports=ports)
        self._output, self.earlier_frames = output, 0

    def change_to(self, listener: Listener) -> None:
        self._next = listener
        self.listener = vars(self).get("listener", listener)

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        if self._next is not self.listener:
            self._pass_on(self.listener.finish())
            self.earlier_frames += self.listener.frames_heard
            self.listener = self._next
        self._pass_on(self.listener.feed(items))

    def on_idle(self) -> None:
        self._pass_on(self.listener.idle())

    def on_end(self, stopped: bool) -> None:
        try:
            self._pass_on(self.listener.finish())
        finally:
            if not stopped:
                self._output.put(None)

    def _pass_on(self, heard: list[Piece]) -> None:
        for piece in heard:
            self._output.put(piece)
            if piece.signal and self.is_connected("status"):
                self.publish("status", pdu.status_to_pdu(piece.status()))
            if piece.constellation is not None and self.is_connected("symbols"):
                points = pmt.init_c32vector(piece.constellation.size, piece.constellation.tolist())
                self.publish("symbols", pmt.cons(pmt.PMT_NIL, points))


class ListeningBlock(gr.hier_block2, Tunable):
    """Samples in; out, each frame's LLRs, tagged with their place. A setter starts it afresh."""

    CARRIER: type[Carrier]

    def __init__(self, item_type: type, ports: Sequence[str], **settings: Any) -> None:
        sizes = np.dtype(item_type).itemsize, gr.sizeof_float
        super().__init__(type(self).__name__, *(gr.io_signature(1, 1, size) for size in sizes))
        output = _PieceSource()
        self._listening = _ListeningSink(item_type, ports, output)
        self._set_up(**settings)
        self.connect(self, self._listening)
        self.connect(output, self)
        for port in ports:
            self.message_port_register_hier_out(port)
            self.msg_connect(self._listening, port, self, port)
        weakref.finalize(self, _take_apart, self._impl, self._listening, ports).atexit = False

    def frames_heard(self) -> int:
        """How many frames it has heard since it was made."""
        return self._listening.earlier_frames + self._listening.listener.frames_heard

    def level(self) -> float:
        """The level of the latest samples, in dB against full scale."""
        return self._listening.listener.level.dbfs

    def status(self) -> pdu.Meta:
        """The figures of the latest frame; empty before the first."""
        return self._listening.listener.status()

    def report(self, error: Exception) -> None:
        """Passes a setter's refusal to the half that listens."""
        self._listening.report(error)

    def _configure(self, **settings: Any) -> None:
        self._listening.change_to(self.CARRIER(**settings).listener())


def _take_apart(
    hierarchy: gr.hier_block2_pb, listening: _ListeningSink, ports: Sequence[str]
) -> None:
    """In C++ a hierarchical block with message ports holds itself, and would never be freed."""
    for port in ports:
        hierarchy.primitive_msg_disconnect(listening.to_basic_block(), port, hierarchy, port)
    hierarchy.disconnect_all()

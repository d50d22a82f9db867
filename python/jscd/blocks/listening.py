"""The base of the blocks that turn what a carrier hears into pieces for an Image Receiver."""

import queue
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pmt

from gnuradio import gr
from jscd.blocks import pdu, piece_tags
from jscd.blocks.base import wait_while
from jscd.blocks.outbox import Tag
from jscd.blocks.stream_block import StreamBlock
from jscd.blocks.tunable import Tunable
from jscd.carriers.any_listener import AnyListener
from jscd.carriers.base import Carrier
from jscd.carriers.piece import Piece

_WAIT_SECONDS = 0.05
_MOST_QUEUED = 32


class _PieceSource(StreamBlock):
    """The output half of the block. Only a block with no output hears of its input's end
    in time to act on it, so the halves are two blocks with a queue between them."""

    def __init__(self) -> None:
        super().__init__(outputs=[np.float32])
        self.set_blkd_input_timer_value(1)
        self._queue: queue.Queue[Piece | None] = queue.Queue()
        self.has_all = False

    def put(self, piece: Piece | None) -> None:
        """None only wakes it."""
        wait_while(lambda: self._queue.qsize() > _MOST_QUEUED and not self._ended)
        if not self._is_done:
            self._queue.put(piece)

    def advance(self) -> None:
        self.exhausted = self.has_all and self._queue.empty()
        if not (self.has_output() or self.exhausted):
            with suppress(queue.Empty):
                if piece := self._queue.get(timeout=_WAIT_SECONDS):
                    self.emit(*piece_tags.to_segment(piece))

    def on_resume(self) -> None:
        super().on_resume()
        self.has_all = False  # the other half ends again, if there is no new input

    def _forget_run(self) -> None:
        super()._forget_run()
        self._queue, self.has_all = queue.Queue(), False


class _ListeningSink(StreamBlock):
    listener: AnyListener

    def __init__(self, item_type: type, ports: Sequence[str], output: _PieceSource) -> None:
        super().__init__([item_type], ports=ports)
        self._output, self.earlier_frames = output, 0

    def change_to(self, carriers: list[Carrier]) -> None:
        self._carriers, self._next = carriers, AnyListener(carriers)
        self.listener = vars(self).get("listener", self._next)

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        if self._next is not self.listener:
            self._pass_on(self.listener.finish())
            self._switch_listener()
        self._pass_on(self.listener.feed(items))

    def on_idle(self) -> None:
        self._pass_on(self.listener.idle())

    def on_end(self, stopped: bool) -> None:
        """After a stop no piece could leave, and after a lock the samples go on."""
        if not stopped:
            with self.guarded():
                self._pass_on(self.listener.finish())
            self._output.has_all = True
            self._output.put(None)

    def _forget_run(self) -> None:
        super()._forget_run()
        self.change_to(self._carriers)
        self._switch_listener()

    def _empty(self) -> None:
        super()._empty()
        self._output._keep_for_good()

    def _switch_listener(self) -> None:
        self.earlier_frames += self.listener.frames_heard
        self.listener = self._next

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
        self._listening.change_to(self._carriers(**settings))

    def _carriers(self, **settings: Any) -> list[Carrier]:
        return [self.CARRIER(**settings)]

"""The single carrier's blocks."""

import queue
import weakref
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
import pmt

from gnuradio import gr
from jscd import checks
from jscd.arrays import Samples
from jscd.blocks import pdu, pieces
from jscd.blocks.base import wait_while
from jscd.blocks.outbox import Tag
from jscd.blocks.segments import Segment, SegmentBlock
from jscd.blocks.streams import StreamBlock
from jscd.carriers.base import Listener, Piece
from jscd.carriers.single import frames
from jscd.carriers.single.carrier import SingleCarrier

_WAIT_SECONDS = 0.05
_MOST_QUEUED = 32
_PORTS = ("status", "symbols")


class _Modulator(SegmentBlock):
    SETTINGS: ClassVar[tuple[str, ...]] = ("sps", "gap", "ppm")

    def __init__(self, item_type: type, **settings: Any) -> None:
        self._settle(**settings)
        self._pass: Iterator[Samples] | None = None
        super().__init__([item_type], [np.complex64])

    def _configure(self, gap: int, **options: Any) -> None:
        self._carrier, self._gap = SingleCarrier(**options), checks.integer("gap", gap, 0, 2**26)

    def on_segment(self, segment: Segment) -> None:
        self._pass = self._carrier.send(segment.items, self._gap)
        self._go_on()

    def has_work(self) -> bool:
        return super().has_work() or self._pass is not None

    def advance(self) -> None:
        self._go_on()
        super().advance()

    def on_end(self, stopped: bool) -> None:
        super().on_end(stopped)
        self._pass = None

    def wanted(self, port: int, room: int) -> int:
        return 0 if self._pass else super().wanted(port, room)

    def _go_on(self) -> None:
        """A pass can be gigabytes of samples, so it is made as it is taken."""
        while self._pass and not self.outbox:
            if (samples := next(self._pass, None)) is None:
                self._pass = None
            else:
                self.emit(None, samples)


class modulator(_Modulator):
    """Streams of +1 and -1 in, baseband within full scale out. `gap` silent symbols follow each."""

    SETTINGS = ("modulation",)

    def __init__(
        self, modulation: str = "bpsk", sps: float = 4, gap: int = 0, ppm: float = 0
    ) -> None:
        super().__init__(np.float32, modulation=modulation, sps=sps, gap=gap, ppm=ppm)

    def _configure(self, gap: int, **options: Any) -> None:
        checks.choice("modulation", options["modulation"] or "bpsk", frames.MODULATIONS)
        super()._configure(gap, **options)


class complex_modulator(_Modulator):
    """The same for streams of complex symbols, of unit mean energy."""

    def __init__(self, sps: float = 4, gap: int = 0, ppm: float = 0) -> None:
        super().__init__(np.complex64, modulation=frames.COMPLEX, sps=sps, gap=gap, ppm=ppm)


class _PieceSource(StreamBlock):
    """The output half of the demodulator. Only a block with no output hears of its input's end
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
            self.emit(*pieces.to_segment(piece))

    def on_resume(self) -> None:
        self.exhausted = False  # the other half marks the end again, if there is no new input

    def on_end(self, stopped: bool) -> None:
        self._queue = queue.Queue()  # an end mark left behind would end the next run


class _ListeningSink(StreamBlock):
    def __init__(self, listener: Listener, output: _PieceSource) -> None:
        super().__init__([np.complex64], ports=_PORTS)
        self._listener, self._output = listener, output

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        self._pass_on(self._listener.feed(items))

    def on_idle(self) -> None:
        self._pass_on(self._listener.idle())

    def on_end(self, stopped: bool) -> None:
        try:
            self._pass_on(self._listener.finish())
        finally:
            if not stopped:
                self._output.put(None)

    def _pass_on(self, heard: list[Piece]) -> None:
        for piece in heard:
            self._output.put(piece)
            if piece.constellation is None:
                continue
            if self.is_connected("status"):
                self.publish("status", pdu.status_to_pdu(piece.status()))
            if self.is_connected("symbols"):
                points = pmt.init_c32vector(piece.constellation.size, piece.constellation.tolist())
                self.publish("symbols", pmt.cons(pmt.PMT_NIL, points))


class demodulator(gr.hier_block2):
    """Baseband in; out, each frame's LLRs, tagged with their place for an Image Receiver.

    It searches the whole band, or only around `offset` hertz from its centre.
    """

    def __init__(
        self,
        sps: float = 4,
        symbol_rate: float = 38400,
        offset: float | None = None,
        ppm: float = 0,
    ) -> None:
        carrier = SingleCarrier(sps=sps, symbol_rate=symbol_rate, offset=offset, ppm=ppm)
        self._listener = carrier.listener()
        sizes = gr.sizeof_gr_complex, gr.sizeof_float
        super().__init__("demodulator", *(gr.io_signature(1, 1, size) for size in sizes))
        output = _PieceSource()
        listening = _ListeningSink(self._listener, output)
        self.connect(self, listening)
        self.connect(output, self)
        for port in _PORTS:
            self.message_port_register_hier_out(port)
            self.msg_connect(listening, port, self, port)
        weakref.finalize(self, _take_apart, self._impl, listening).atexit = False

    def frames_heard(self) -> int:
        """Since it was made."""
        return self._listener.frames_heard

    def status(self) -> pdu.Meta:
        """Of the latest frame; empty before the first."""
        return self._listener.status()

    def level(self) -> float:
        """Of the latest samples, in dB against full scale."""
        return self._listener.level.dbfs


def _take_apart(hierarchy: gr.hier_block2_pb, listening: _ListeningSink) -> None:
    """In C++ a hierarchical block with message ports holds itself, and would never be freed."""
    for port in _PORTS:
        hierarchy.primitive_msg_disconnect(listening.to_basic_block(), port, hierarchy, port)
    hierarchy.disconnect_all()

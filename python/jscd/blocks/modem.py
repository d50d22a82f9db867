"""The modem's blocks: the project's framing and synchronisation between GNU Radio's filters."""

import queue
from collections.abc import Iterable

import numpy as np
import pmt

from gnuradio import filter as filters
from gnuradio import gr
from jscd import checks
from jscd.blocks import pdu
from jscd.blocks.base import BUFFER_ITEMS, Block
from jscd.blocks.framer import Frame
from jscd.blocks.streams import StreamBlock
from jscd.modem import frames
from jscd.modem.demodulator import Demodulator, Heard, Lost

_PULSE_SYMBOLS = 16
_ARMS = 32
_FULL_SCALE = 0.95
_CUTOFF, _TRANSITION = 1.03, 0.3  # in symbol rates: the signal at its largest offset just passes
_WAIT_SECONDS = 0.05


def check_sps(sps: float) -> float:
    return checks.number("sps", sps, 2, 10000)


def _signature(item_size: int) -> gr.io_signature:
    return gr.io_signature(1, 1, item_size)


class _Framing(StreamBlock):
    def __init__(self, modulation: str, gap: int) -> None:
        self._modulation, self._gap = modulation, gap
        super().__init__([np.float32], [np.complex64])

    def on_frame(self, frame: Frame) -> None:
        for symbols in frames.modulate((frame.items > 0).view(np.uint8), self._modulation):
            self.emit(None, symbols)
        self.emit(None, np.zeros(self._gap, np.complex64))


class modulator(gr.hier_block2):
    """Frames of +1 and -1 in, baseband within full scale out. `gap` silent symbols follow each."""

    def __init__(self, modulation: str = "bpsk", sps: float = 4, gap: int = 0) -> None:
        frames.bits_per_symbol(modulation)
        sps, gap = check_sps(sps), checks.integer("gap", gap, 0, 2**26)
        super().__init__("modulator", _signature(gr.sizeof_float), _signature(gr.sizeof_gr_complex))
        arms = int(sps) if sps.is_integer() else _ARMS
        taps = np.array(
            filters.firdes.root_raised_cosine(
                1, arms, 1, frames.ROLL_OFF, _PULSE_SYMBOLS * arms + 1
            )
        )
        # No run of symbols can add up to more than one arm's taps do.
        taps *= _FULL_SCALE / max(np.abs(taps[arm::arms]).sum() for arm in range(arms))
        self._framing = _Framing(modulation, gap)
        self._pulses = (
            filters.interp_fir_filter_ccf(arms, taps)
            if sps.is_integer()
            else filters.pfb_arb_resampler_ccf(sps, taps, arms)
        )
        self.connect(self, self._framing, self._pulses, self)


class _Pieces(StreamBlock):
    """The output half of the demodulator. Only a block with no output hears of its input's end
    in time to act on it, so the halves are two blocks with a queue between them."""

    def __init__(self) -> None:
        super().__init__(outputs=[np.float32])
        self.set_blkd_input_timer_value(1)
        self._queue: queue.Queue[tuple[pdu.Meta, np.ndarray] | None] = queue.Queue(32)

    def put(self, piece: tuple[pdu.Meta, np.ndarray] | None) -> None:
        """None marks the end."""
        while not self._stopped:
            try:
                return self._queue.put(piece, timeout=_WAIT_SECONDS)
            except queue.Full:
                continue
        return None

    def on_end(self) -> None:
        super().on_end()
        self._queue.queue.clear()  # an end mark left behind would end the next run

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        if not self._outbox:
            try:
                piece = self._queue.get(timeout=_WAIT_SECONDS)
            except queue.Empty:
                return 0
            if piece is None:
                return -1
            self.emit(*piece)
        return self._write(output_items)


class _Synchronising(Block):
    def __init__(self, pieces: _Pieces) -> None:
        super().__init__([np.complex64], ports=["status", "symbols"])
        self._pieces, self._demodulator = pieces, Demodulator()
        self.frames_heard = 0
        self.status: pdu.Meta = {}

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        with self.guarded():
            self._pass_on(self._demodulator.feed(input_items[0]))
        self.consume(0, input_items[0].size)
        return 0

    def on_end(self) -> None:
        try:
            self._pass_on(self._demodulator.finish())
        finally:
            self._demodulator = Demodulator()
            self._pieces.put(None)

    def _pass_on(self, events: Iterable[Heard | Lost]) -> None:
        for event in events:
            header = event.header
            place = {"stream": header.stream, "total": header.total}
            if isinstance(event, Lost):
                # An erasure at the stream's very end tells the receiver that the pass is over.
                self._pieces.put((place | {"offset": header.total - 1}, np.zeros(1, np.float32)))
                continue
            signal = {
                "snr": round(event.snr, 2),
                "carrier_offset": round(event.frequency, 5),
                "clock_ppm": round(event.clock_ppm),
                "swapped": event.swapped,
            }
            self._pieces.put((place | {"offset": header.offset} | signal, event.llrs))
            self.frames_heard += 1
            self.status = (
                place | signal | {"position": (header.offset + header.bits) / header.total}
            )
            if self.is_connected("status"):
                self.publish("status", pdu.status_to_pdu(self.status))
            if self.is_connected("symbols"):
                points = pmt.init_c32vector(event.symbols.size, event.symbols.tolist())
                self.publish("symbols", pmt.cons(pmt.PMT_NIL, points))


class demodulator(gr.hier_block2):
    """Baseband in; out, each frame's LLRs, tagged with their place for an Image Receiver."""

    def __init__(self, sps: float = 4) -> None:
        sps = check_sps(sps)
        super().__init__(
            "demodulator", _signature(gr.sizeof_gr_complex), _signature(gr.sizeof_float)
        )
        pieces = _Pieces()
        self._synchronising = _Synchronising(pieces)
        self._filters = _to_two_samples(sps)
        self.connect(self, *self._filters, self._synchronising)
        self.connect(pieces, self)
        for port in "status", "symbols":
            self.message_port_register_hier_out(port)
            self.msg_connect(self._synchronising, port, self, port)

    def frames_heard(self) -> int:
        return self._synchronising.frames_heard

    def status(self) -> pdu.Meta:
        """Of the latest frame; empty before the first."""
        return self._synchronising.status


def _to_two_samples(sps: float) -> list[gr.basic_block]:
    stages, decimation = [], int(sps / 2)
    if decimation > 1:
        stages.append(
            filters.fir_filter_ccf(
                decimation, filters.firdes.low_pass(1, sps, _CUTOFF, _TRANSITION)
            )
        )
    if (left := sps / decimation) != 2:
        taps = filters.firdes.low_pass(_ARMS, _ARMS * left, _CUTOFF, _TRANSITION)
        stages.append(filters.pfb_arb_resampler_ccf(2 / left, taps, _ARMS))
    for stage in stages:
        stage.set_min_output_buffer(0, BUFFER_ITEMS)
    return stages

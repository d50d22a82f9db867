"""A whole sender and a whole receiver, each as one block."""

import functools
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Floats, Picture
from jscd.blocks import pdu
from jscd.blocks.framer import Frame
from jscd.blocks.stages import PictureDecoder
from jscd.blocks.streams import PictureEncoder
from jscd.errors import InputError, NoPictureError, naming_input
from jscd.modem import frames
from jscd.modem.assembler import Assembler, Stream
from jscd.schemes.link import Receiver, Sender
from jscd.schemes.registry import DEFAULT_SCHEME

_FINAL = float("inf")  # the progress of a picture that cannot improve


class image_transmitter(PictureEncoder):
    """Pictures in, frames of +1 and -1 out; see jscd.Sender. `symbols` of 0 takes the default.

    Name the `modulation` of a Modulator that follows, and `symbols` and `design_snr` hold on the
    air, with its overhead counted.
    """

    def __init__(
        self,
        scheme: str = DEFAULT_SCHEME,
        symbols: int | None = None,
        design_snr: float = 0.0,
        design_channel: str = "awgn",
        modulation: str | None = None,
        **options: Any,
    ) -> None:
        sender = Sender(scheme, symbols or None, design_snr, design_channel, **options)
        self.symbols_of = functools.partial(sender.encode)
        if modulation:
            carried = functools.partial(frames.bits_carried, modulation=modulation)
            self.symbols_of = functools.partial(
                sender.encode, carried=carried, snr_shift=frames.snr_shift(modulation)
            )
        super().__init__(np.float32)

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        with naming_input(meta.get("name", "a picture")):
            symbols = self.symbols_of(picture)
        self.on_sent(meta, symbols.size)
        self.emit({}, symbols)

    def on_sent(self, meta: pdu.Meta, symbols: int) -> None:
        """Replace it to hear of each picture."""


class image_receiver(PictureDecoder):
    """LLRs in, pictures out; see jscd.Receiver.

    A frame is a whole stream, or from a Demodulator a piece of one, in which case passes are added
    up in `assembler`, unless `combine` is off. Decoding is tried `updates` times in a pass, and
    each better picture is sent.
    """

    def __init__(
        self,
        decoder: str | None = None,
        updates: int = 8,
        combine: bool = True,
        assembler: Assembler | None = None,
        **options: Any,
    ) -> None:
        self._receiver = Receiver(decoder, **options)
        self._updates = checks.integer("updates", updates, 1, 1000)
        self._combine = combine
        self._assembler = assembler or Assembler()
        self._tried, self._progress = 0, 0.0
        super().__init__()

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        produced = super().general_work(input_items, output_items)
        length, held = self.framer.length, self.framer.held
        if (
            length
            and "stream" not in (self.framer.meta or {})
            and held - self._tried >= length / self._updates
        ):
            self._tried = held
            with self.guarded():
                self._progress = self._try(self.framer.so_far(), self._progress, {}, last=False)
        return produced

    def on_frame(self, frame: Frame) -> None:
        if frame.meta and "stream" in frame.meta:
            self._on_piece(frame.items, frame.meta)
            return
        progress, self._tried, self._progress = self._progress, 0, 0.0
        self._try(frame.items, progress, {}, last=True)

    def on_end(self) -> None:
        super().on_end()
        for stream in self._assembler.untried():
            self._try_stream(stream, last=True)

    def _on_piece(self, llrs: Floats, meta: pdu.Meta) -> None:
        key, offset = (meta["stream"], meta["total"]), meta["offset"]
        last = offset + llrs.size == meta["total"]
        for other in self._assembler.untried(but=key):
            self._try_stream(other, last=True)
        if stream := self._assembler.add(key, offset, llrs):
            stream.status |= {
                k: v for k, v in meta.items() if k not in ("stream", "total", "offset")
            }
            if last or stream.fresh >= meta["total"] / self._updates:
                self._try_stream(stream, last)
        if last and not self._combine:
            self._assembler.forget(key)

    def _try_stream(self, stream: Stream, last: bool) -> None:
        stream.fresh = 0
        with self.guarded():
            stream.progress = self._try(stream.llrs(), stream.progress, stream.status, last)
        if stream.progress == _FINAL:
            self._assembler.finish(stream)

    def _try(self, llrs: Floats, progress: float, status: pdu.Meta, last: bool) -> float:
        """Sends the picture if it is further on than `progress`, and returns how far it is."""
        if progress == _FINAL:
            return progress
        try:
            reception = self._receiver.decode(llrs)
        except (InputError, NoPictureError):
            if last and not progress:
                raise
            return progress
        reception.status.update(status)
        if reception.status["progress"] > progress or not progress:
            self.deliver(reception)
        return _FINAL if reception.status["final"] else max(progress, reception.status["progress"])

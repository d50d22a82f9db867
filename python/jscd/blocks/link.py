"""A whole sender and a whole receiver, each as one block."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jscd.arrays import Llrs, Picture, Symbols
from jscd.blocks import pdu, pieces
from jscd.blocks.segments import Segment
from jscd.blocks.stages import PictureDecoder, PictureEncoder
from jscd.carriers.base import Piece
from jscd.channels import Soft
from jscd.errors import naming_input
from jscd.link.assembler import Assembler
from jscd.link.collector import Collector
from jscd.link.receiver import Receiver, Reception
from jscd.link.sender import Sender
from jscd.link.transmitter import Transmitter
from jscd.schemes.registry import DEFAULT_SCHEME


class image_transmitter(PictureEncoder):
    """Pictures in, segments of +1 and -1 out; see jscd.Sender. `symbols` of 0 takes the default.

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
        plan = {
            "symbols": symbols or None,
            "design_snr": design_snr,
            "design_channel": design_channel,
        }
        options |= plan
        self.symbols_of: Callable[[Picture], Symbols] = (
            Transmitter(scheme, modulation=modulation, **options).encode
            if modulation
            else Sender(scheme, **options).encode
        )
        super().__init__(np.float32)

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        with naming_input(meta.get("name", "a picture")):
            symbols = self.symbols_of(picture)
        self.on_sent(meta, symbols.size)
        self.emit({}, symbols)

    def on_sent(self, meta: pdu.Meta, symbols: int) -> None:
        """Is called with each picture's metadata and length. Replace it to be told of them."""


class image_receiver(PictureDecoder):
    """LLRs in, pictures out; see jscd.Receiver and jscd.Collector.

    A segment is a whole stream, or from a Demodulator a piece of one.
    """

    def __init__(
        self,
        decoder: str | None = None,
        updates: int = 8,
        combine: bool = True,
        assembler: Assembler | None = None,
        **options: Any,
    ) -> None:
        self._errors: list[Exception] = []
        receiver = Receiver(decoder, **options)
        self._collector = Collector(receiver, updates, combine, assembler, self._errors.append)
        self._passed_on, self._total = 0, 0  # of a whole stream that is still arriving
        super().__init__()

    def advance(self) -> None:
        super().advance()
        arriving = self.segmenter
        if (
            arriving.length
            and arriving.held > self._passed_on
            and not pieces.is_piece(arriving.meta)
        ):
            self._total = arriving.length
            self._add_to_whole_stream(arriving.since(self._passed_on), ends_pass=False)

    def on_segment(self, segment: Segment) -> None:
        if pieces.is_piece(segment.meta):
            self._hand_on(self._collector.add(pieces.from_segment(segment)))
        else:
            self._total = self._total or segment.items.size
            self._add_to_whole_stream(segment.items[self._passed_on :], ends_pass=True)

    def on_idle(self) -> None:
        if self._collector.updates > 1:
            self._hand_on(self._collector.idle())

    def on_end(self, stopped: bool) -> None:
        super().on_end(stopped)
        self._hand_on(self._collector.finish())

    def _add_to_whole_stream(self, llrs: Llrs, ends_pass: bool) -> None:
        piece = Piece(Soft(llrs), None, self._total, self._passed_on, ends_pass)
        self._passed_on += llrs.size
        if ends_pass:
            self._passed_on = self._total = 0
        self._hand_on(self._collector.add(piece))

    def _hand_on(self, receptions: list[Reception]) -> None:
        for reception in receptions:
            self.deliver(reception)
        while self._errors:
            self.report(self._errors.pop(0))

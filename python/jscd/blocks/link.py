"""A whole sender and a whole receiver, each as one block, on real or on complex symbols."""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.blocks import pdu, piece_tags, precision
from jscd.blocks.segments import Segment, StreamSegmenter
from jscd.blocks.stages import PictureDecoder, PictureEncoder
from jscd.carriers.base import Medium
from jscd.carriers.piece import Piece
from jscd.carriers.registry import DEFAULT_CARRIER, carrier_named, usual_carriers
from jscd.errors import InputError, naming_input
from jscd.link.assembler import Assembler
from jscd.link.collector import Collector
from jscd.link.receiver import Receiver, Reception
from jscd.link.sender import DESIGN_CHANNEL, DESIGN_SNR, OPTIONS, SCHEME, Sender
from jscd.link.transmitter import Transmitter
from jscd.options import names, only
from jscd.schemes.budget import SYMBOL_RATE
from jscd.schemes.registry import DEFAULT_SCHEME, RECEIVER_OPTIONS, SCHEMES, SENDER_OPTIONS


class _Transmitter(PictureEncoder):
    SETTINGS = names([*OPTIONS, *SENDER_OPTIONS])
    symbols_of: Callable[[Picture], np.ndarray]
    _counts: OrderedDict[int, int] | None = None

    def _use(self, sender: Sender, whole: Transmitter | None) -> None:
        """The pictures' numbers go on across a change."""
        sender = whole.sender if whole else sender
        sender.labeller.counts = self._counts = self._counts or sender.labeller.counts
        self.symbols_of = (whole or sender).encode

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        with naming_input(meta.get("name", "a picture")):
            symbols = self.symbols_of(picture)
        self.on_sent(meta, symbols.size)
        self.emit({}, symbols)

    def on_sent(self, meta: pdu.Meta, symbols: int) -> None:
        """Is called with each picture's metadata and length. Replace it to be told of them."""

    def _relevant(self, settings: dict[str, Any]) -> dict[str, Any]:
        return only([*OPTIONS, *SCHEMES[SCHEME.of(settings)].sender_options], settings)


def _budget(
    symbols: int | None = None, seconds: float | None = None, **rest: Any
) -> dict[str, Any]:
    """A field of GRC cannot be left out, so 0 stands for that."""
    return rest | {"symbols": symbols or None, "seconds": seconds or None}


class image_transmitter(_Transmitter):
    """Pictures in, segments of +1 and -1 out; see jscd.Sender. `symbols` of 0 takes the default.

    Name the `modulation` of a Modulator that follows, and `symbols` and `design_snr` hold on the
    air, with its overhead counted. For a Sync Framer, give "framed".
    """

    def __init__(
        self,
        scheme: str = DEFAULT_SCHEME,
        symbols: int | None = None,
        design_snr: float = DESIGN_SNR.default,
        design_channel: str = DESIGN_CHANNEL.default,
        modulation: str | None = None,
        **options: Any,
    ) -> None:
        plan = {"symbols": symbols, "design_snr": design_snr, "design_channel": design_channel}
        self._set_up(scheme=scheme, modulation=modulation, **plan, **options)
        super().__init__(np.float32)

    def _configure(self, modulation: str | None, **settings: Any) -> None:
        carrier = (
            {"carrier": usual_carriers(Medium.BITS)[0].NAME}
            if modulation == "framed"
            else {"modulation": modulation}
        )
        whole = Transmitter(**_budget(**settings | carrier)) if modulation else None
        sender = whole.sender if whole else Sender(**_budget(**settings))
        if sender.is_complex:
            raise InputError("these settings make complex symbols: use a Complex Transmitter")
        self._use(sender, whole)


class complex_transmitter(_Transmitter):
    """Pictures in, segments of complex symbols out, under `hybrid` or `layered`; see jscd.Sender.

    Name the `modulator` that follows, "complex" or a carrier, and its overhead is counted. For
    "voice", SNRs are in 2.5 kHz and a picture takes 36 seconds by default.
    """

    def __init__(
        self,
        scheme: str = "hybrid",
        symbols: int | None = None,
        design_snr: float = DESIGN_SNR.default,
        design_channel: str = DESIGN_CHANNEL.default,
        modulation: str = "auto",
        modulator: str | None = None,
        **options: Any,
    ) -> None:
        plan = {"symbols": symbols, "design_snr": design_snr, "design_channel": design_channel}
        self._carrier = modulator and carrier_named(
            DEFAULT_CARRIER if modulator == "complex" else modulator
        )
        self._set_up(scheme=scheme, modulation=modulation, **plan, **options)
        super().__init__(np.complex64)

    def _configure(self, **settings: Any) -> None:
        if not (sender := Sender(**_budget(**settings))).is_complex:
            raise InputError("these settings make real symbols: use an Image Transmitter")
        if self._carrier and SYMBOL_RATE not in self._carrier.OPTIONS:
            settings |= {"symbol_rate": None}
        kind, plan = self._carrier, _budget(**settings)
        whole = Transmitter(carrier=kind.NAME, **plan) if kind else None
        self._use(sender, whole)


class _Receiver(PictureDecoder):
    SETTINGS = ("decoder", "updates", "combine", "max_pixels", *names(RECEIVER_OPTIONS))

    def __init__(self, item_type: type, assembler: Assembler | None, **settings: Any) -> None:
        self._errors: list[Exception] = []
        self._collector = Collector(
            assembler=assembler, on_error=self._errors.append, concludes=True
        )
        self._set_up(**settings)
        self._passed_on, self._total = 0, 0  # the items of a whole stream that is still arriving
        super().__init__(item_type, ports=["waiting"])
        self.segmenter = StreamSegmenter(item_type)

    def _configure(self, decoder: str | None, updates: int, combine: bool, **options: Any) -> None:
        new, collector = Collector(Receiver(decoder, **options), updates, combine), self._collector
        collector.receiver = new.receiver
        collector.updates = new.updates
        collector.combine = combine

    def advance(self) -> None:
        super().advance()
        arriving = self.segmenter
        if (
            arriving.length
            and arriving.held > self._passed_on
            and not piece_tags.is_piece(arriving.meta)
        ):
            self._total = arriving.length
            self._add_to_whole_stream(arriving.since(self._passed_on), arriving.meta, False)

    def on_segment(self, segment: Segment) -> None:
        if piece_tags.is_piece(segment.meta):
            self._hand_on(self._collector.add(piece_tags.from_segment(segment)))
            for status in self._collector.waiting() if self.is_connected("waiting") else ():
                self.publish("waiting", pdu.status_to_pdu(status))
        else:
            self._total = self._total or segment.items.size
            self._add_to_whole_stream(segment.items[self._passed_on :], segment.meta, True)

    def on_idle(self) -> None:
        self.segmenter.idle()
        self.advance()
        if self._collector.updates > 1:
            self._hand_on(self._collector.idle())

    def on_end(self, stopped: bool) -> None:
        super().on_end(stopped)
        self._hand_on(self._collector.finish())

    def _empty(self) -> None:
        super()._empty()
        self._collector.forget()

    def _add_to_whole_stream(self, items: np.ndarray, meta: pdu.Meta | None, ends: bool) -> None:
        soft, values = precision.soft_of(items, meta, self._passed_on), 1 + np.iscomplexobj(items)
        piece = Piece(soft, None, values * self._total, values * self._passed_on, ends)
        self._passed_on += items.size
        if ends:
            self._passed_on = self._total = 0
        self._hand_on(self._collector.add(piece))

    def _hand_on(self, receptions: list[Reception]) -> None:
        for reception in receptions:
            self.deliver(reception)
        while self._errors:
            self.report(self._errors.pop(0))


class image_receiver(_Receiver):
    """LLRs in, pictures out; see jscd.Receiver and jscd.Collector.

    A segment is a whole stream, or from a Demodulator a piece of any stream, a complex one too.
    """

    def __init__(
        self,
        decoder: str | None = None,
        updates: int = 8,
        combine: bool = True,
        assembler: Assembler | None = None,
        **options: Any,
    ) -> None:
        super().__init__(
            np.float32, assembler, decoder=decoder, updates=updates, combine=combine, **options
        )


class complex_receiver(_Receiver):
    """Complex symbols in, pictures out. It finds their gain, phase and noise from the header."""

    def __init__(self, decoder: str | None = None, updates: int = 8, **options: Any) -> None:
        super().__init__(
            np.complex64, None, decoder=decoder, updates=updates, combine=False, **options
        )

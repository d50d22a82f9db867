"""The single carrier as the link sees it."""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Samples, Symbols
from jscd.carriers.base import Carrier, Listener, Piece
from jscd.carriers.single import diagnosis, filters, frames
from jscd.carriers.single.demodulator import Demodulator
from jscd.io.recordings.reading import Recording
from jscd.schemes.options import Option

_SYNC_LOSS_DB = 0.2
_STRETCH = 2**17  # samples


class SingleCarrier(Carrier):
    """Frames of BPSK or QPSK in root-raised-cosine pulses. docs/formats.md has their layout."""

    NAME = "single"
    OPTIONS = (
        Option(
            "modulation",
            partial(checks.choice, "modulation", choices=frames.MODULATIONS),
            "bpsk",
            "NAME",
            "bpsk, or qpsk for two bits a symbol",
            choices=tuple(frames.MODULATIONS),
        ),
        Option(
            "sps", partial(checks.number, "sps", least=2, most=10000), 4, "N", "samples a symbol"
        ),
    )

    reach = -6.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._modulation, self._sps = self.options["modulation"], self.options["sps"]
        self._shaper = filters.pulse_shaper(self._sps)
        self.snr_shift = -10 * math.log10(frames.MODULATIONS[self._modulation]) - _SYNC_LOSS_DB

    def room(self, air_symbols: int) -> int:
        return frames.bits_carried(air_symbols, self._modulation)

    def air_symbols(self, values: int) -> int:
        return frames.air_symbols(values, self._modulation)

    def send(self, values: Symbols, gap: int = 0) -> Iterator[Samples]:
        sent = frames.modulate((values > 0).view(np.uint8), self._modulation)
        count = math.ceil(_STRETCH / self._sps)
        for symbols in itertools.chain(sent, [np.broadcast_to(np.complex64(0), gap)]):
            for at in range(0, symbols.size, count):
                yield self._shaper.feed(symbols[at : at + count])

    def listener(self) -> Listener:
        return _Listener(self._sps)

    def hint(self, recording: Recording) -> str:
        advice = diagnosis.hint(recording, self._sps)
        return f"no frame was found at {self._sps:.5g} samples a symbol; {advice}"


class _Listener(Listener):
    def __init__(self, sps: float) -> None:
        self._sps = sps
        self._begin()

    def feed(self, samples: Samples) -> list[Piece]:
        return self._note(self._demodulator.feed(self._filter.feed(samples)))

    def idle(self) -> list[Piece]:
        return self._note(self._demodulator.idle())

    def finish(self) -> list[Piece]:
        pieces = self._demodulator.feed(self._filter.finish()) + self._demodulator.finish()
        self._begin()
        return self._note(pieces)

    def _begin(self) -> None:
        self._filter, self._demodulator = filters.channel_filter(self._sps), Demodulator()

    def _note(self, pieces: list[Piece]) -> list[Piece]:
        for piece in pieces:
            if piece.soft.size:
                self.frames_heard += 1
                self.latest = piece
        return pieces

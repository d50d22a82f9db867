"""The single carrier as the link sees it."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.band_carrier import STRETCH, BandCarrier
from jscd.carriers.listener import Listener
from jscd.carriers.single import frames, pulses
from jscd.carriers.single.demodulator import Demodulator
from jscd.errors import InputError
from jscd.options import choice

_SYNC_LOSS_DB, _PILOTS_ONLY_LOSS_DB = 0.2, 0.25
_OWN_SNR = 29  # of phase noise and tamed peaks; `python -m benchmarks.modem_limits` shows all three

_MAPPING = choice(
    "modulation",
    (*frames.BITS_A_SYMBOL, frames.COMPLEX),
    "bpsk",
    "bpsk or qpsk for a stream of bits, or complex for one of complex symbols",
)


class SingleCarrier(BandCarrier):
    """Frames of symbols in root-raised-cosine pulses. docs/formats.md has their layout."""

    NAME = "single"
    OPTIONS = (_MAPPING, *BandCarrier.OPTIONS)
    MORSE_AMPLITUDE = 0.43

    reach = -6.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.bandwidth = (1 + frames.ROLL_OFF) * self.symbol_rate
        self.frame_seconds = frames.FRAME / self.symbol_rate
        self._mapping = self.options["modulation"]
        self.is_complex = self._mapping == frames.COMPLEX
        self._values_a_symbol = 2 if self.is_complex else 1
        self._shaper = pulses.pulse_shaper(self._sps, self.is_complex)

    @classmethod
    def share_modulation(cls, modulation: str, has_bits: bool) -> tuple[dict[str, Any], str]:
        """It puts bits on BPSK or QPSK itself, and so can do that for any scheme."""
        if has_bits and modulation in frames.BITS_A_SYMBOL:
            return {_MAPPING.name: modulation}, "bpsk"
        return {_MAPPING.name: frames.COMPLEX}, super().share_modulation(modulation, has_bits)[1]

    def snr_shift(self, snr: float) -> float:
        """What the estimation loses, and QPSK's 3 dB for each bit."""
        if self.is_complex:
            return -_PILOTS_ONLY_LOSS_DB - 10 * math.log10(1 + 10 ** ((snr - _OWN_SNR) / 10))
        return -10 * math.log10(frames.BITS_A_SYMBOL[self._mapping]) - _SYNC_LOSS_DB

    def room(self, air_symbols: int) -> int:
        """The symbols that are left beside the chirps, pilots and headers."""
        return frames.values_carried(air_symbols, self._mapping) // self._values_a_symbol

    def air_symbols(self, symbols: int) -> int:
        """The symbols in a pass's frames and its guard."""
        return frames.air_symbols(symbols * self._values_a_symbol, self._mapping)

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[Samples]:
        """One pass and its gap, as complex64 within full scale."""
        if np.iscomplexobj(stream) != self.is_complex:
            raise InputError(f"{stream.dtype} symbols do not suit the modulation {self._mapping}")
        if self.is_complex:
            sent: Iterator[Samples] = map(pulses.tamed, frames.modulate(stream, self._mapping))
        else:
            sent = frames.modulate((stream > 0).view(np.uint8), self._mapping)
        count = math.ceil(STRETCH / self._sps)
        for symbols in itertools.chain(sent, [np.broadcast_to(np.complex64(0), gap)]):
            for at in range(0, symbols.size, count):
                samples = self._shaper.feed(symbols[at : at + count])
                yield pulses.within_full_scale(samples) if self.is_complex else samples

    def listener(self) -> Listener:
        """A new Demodulator."""
        return Demodulator(self._sps, self.symbol_rate, self.options["offset"])

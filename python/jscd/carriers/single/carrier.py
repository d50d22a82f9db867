"""The single carrier as the link sees it."""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Samples
from jscd.carriers import morse
from jscd.carriers.base import SYMBOL_RATE, Carrier, Listener, number_option
from jscd.carriers.single import diagnosis, frames, pulses
from jscd.carriers.single.demodulator import Demodulator
from jscd.errors import InputError
from jscd.io.recordings.reading import Recording
from jscd.schemes.options import Option

_SYNC_LOSS_DB, _PILOTS_ONLY_LOSS_DB = 0.2, 0.25
_OWN_SNR = 29  # of phase noise and tamed peaks; `python -m benchmarks.modem_limits` shows all three
_MORSE_AMPLITUDE = 0.43
_STRETCH = 2**17  # samples


_OFFSET = number_option("offset", -1e9, 1e9, None, "where the signal is, in hertz from the centre")


class SingleCarrier(Carrier):
    """Frames of symbols in root-raised-cosine pulses. docs/formats.md has their layout."""

    NAME = "single"
    OPTIONS = (
        Option(
            "modulation",
            partial(checks.choice, "modulation", choices=(*frames.BITS_A_SYMBOL, frames.COMPLEX)),
            "bpsk",
            "NAME",
            "bpsk or qpsk for a stream of bits, or complex for one of complex symbols",
        ),
        number_option("sps", 2, 10000, 4, "samples a symbol"),
        SYMBOL_RATE,
        number_option("ppm", -1000, 1000, 0, "how much too fast the sample clock runs"),
        _OFFSET,
    )
    LISTENER_OPTIONS = (_OFFSET,)

    reach = -6.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._mapping = self.options["modulation"]
        self._sps = self.options["sps"] * (1 + 1e-6 * self.options["ppm"])
        half_band = self.options["sps"] * self.options["symbol_rate"] / 2
        if abs(offset := self.options["offset"] or 0) > half_band:
            raise InputError(
                f"offset {offset:g} Hz is outside the band, which ends at ±{half_band:g}"
            )
        self.is_complex = self._mapping == frames.COMPLEX
        self._values_a_symbol = 2 if self.is_complex else 1
        self._shaper = pulses.pulse_shaper(self._sps, self.is_complex)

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
        count = math.ceil(_STRETCH / self._sps)
        for symbols in itertools.chain(sent, [np.broadcast_to(np.complex64(0), gap)]):
            for at in range(0, symbols.size, count):
                samples = self._shaper.feed(symbols[at : at + count])
                yield pulses.within_full_scale(samples) if self.is_complex else samples

    def morse(self, callsign: str) -> Iterator[Samples]:
        """Keys the carrier on and off, at no more than the signal's mean power."""
        rate = self._sps * self.options["symbol_rate"]
        return (
            _MORSE_AMPLITUDE * part.astype(np.complex64) for part in morse.keying(callsign, rate)
        )

    def listener(self) -> Listener:
        """A new Demodulator."""
        return Demodulator(self._sps, self.options["symbol_rate"], self.options["offset"])

    def hint(self, recording: Recording) -> str | None:
        """Tries other sample formats and symbol rates on the recording."""
        return diagnosis.hint(recording, self.options)

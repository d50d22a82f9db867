"""The single carrier as the link sees it."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd.arrays import Samples
from jscd.carriers import morse
from jscd.carriers.base import Carrier
from jscd.carriers.listener import Listener
from jscd.carriers.single import diagnosis, frames, pulses
from jscd.carriers.single.demodulator import Demodulator
from jscd.errors import InputError
from jscd.io.recordings.reading import Recording
from jscd.io.sampling import OFFSET, PPM, RATE
from jscd.options import Settings, choice, number
from jscd.schemes.budget import SYMBOL_RATE

_SYNC_LOSS_DB, _PILOTS_ONLY_LOSS_DB = 0.2, 0.25
_OWN_SNR = 29  # of phase noise and tamed peaks; `python -m benchmarks.modem_limits` shows all three
_MORSE_AMPLITUDE = 0.43
_STRETCH = 2**17  # samples

SPS = number("sps", (2, 10000), 4, "N", "samples a symbol, whole or not, unless the rates tell")
_MAPPING = choice(
    "modulation",
    (*frames.BITS_A_SYMBOL, frames.COMPLEX),
    "bpsk",
    "bpsk or qpsk for a stream of bits, or complex for one of complex symbols",
)


class SingleCarrier(Carrier):
    """Frames of symbols in root-raised-cosine pulses. docs/formats.md has their layout."""

    NAME = "single"
    OPTIONS = (_MAPPING, SPS, RATE, SYMBOL_RATE, PPM, OFFSET)
    LISTENER_OPTIONS = (OFFSET,)

    reach = -6.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | _rates(options))
        self.rate = self.options["rate"] or self.options["sps"] * self.symbol_rate
        self.bandwidth = (1 + frames.ROLL_OFF) * self.symbol_rate
        self.frame_seconds = frames.FRAME / self.symbol_rate
        self._mapping = self.options["modulation"]
        self._sps = self.options["sps"] * (1 + 1e-6 * self.options["ppm"])
        half_band = self.rate / 2
        if abs(offset := self.options["offset"] or 0) > half_band:
            raise InputError(
                f"offset {offset:g} Hz is outside the band, which ends at ±{half_band:g}"
            )
        self.is_complex = self._mapping == frames.COMPLEX
        self._values_a_symbol = 2 if self.is_complex else 1
        self._shaper = pulses.pulse_shaper(self._sps, self.is_complex)

    @classmethod
    def rate_set_by(cls, settings: Settings) -> float | None:
        """By `rate`, or by `sps` and `symbol_rate` together."""
        has_both = settings.get("sps") and settings.get("symbol_rate")
        return SPS.of(settings) * SYMBOL_RATE.of(settings) if has_both else RATE.of(settings)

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
        count = math.ceil(_STRETCH / self._sps)
        for symbols in itertools.chain(sent, [np.broadcast_to(np.complex64(0), gap)]):
            for at in range(0, symbols.size, count):
                samples = self._shaper.feed(symbols[at : at + count])
                yield pulses.within_full_scale(samples) if self.is_complex else samples

    def morse(self, callsign: str) -> Iterator[Samples]:
        """Keys the carrier on and off, at no more than the signal's mean power."""
        rate = self._sps * self.symbol_rate
        return (
            _MORSE_AMPLITUDE * part.astype(np.complex64) for part in morse.keying(callsign, rate)
        )

    def listener(self) -> Listener:
        """A new Demodulator."""
        return Demodulator(self._sps, self.symbol_rate, self.options["offset"])

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """It tries other sample formats and symbol rates on a recording."""
        if not recording:
            return f"no frame was found; {trouble or 'check --freq, --gain and --symbol-rate'}"
        cause = f"no frame was found at {self.options['sps']:.5g} samples a symbol"
        if hint := diagnosis.hint(recording, self.options):
            return f"{cause}; one was found with {hint}"
        return f"{cause}; {trouble or 'check --symbol-rate, --rate and --format'}"


def _rates(given: Settings) -> dict[str, float]:
    """Given a `rate`, either of `sps` and `symbol_rate` gives the other."""
    if not (rate := RATE.of(given)):
        return {}
    sps, symbol_rate = SPS.of(given), SYMBOL_RATE.of(given)
    if not given.get("sps"):
        if (sps := rate / symbol_rate) < 2:
            raise InputError(
                f"{rate:g} samples a second are too few for {symbol_rate:g} Bd: give --symbol-rate"
            )
    elif given.get("symbol_rate") and abs(sps * symbol_rate / rate - 1) > 1e-6:
        raise InputError(
            f"--rate {rate:g} is not --sps {sps:g} times --symbol-rate {symbol_rate:g}"
        )
    return {"sps": sps, "symbol_rate": rate / sps}

"""What the carriers share that have a symbol rate, and lie anywhere in a sampled band."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from jscd.arrays import Samples
from jscd.carriers import diagnosis, morse
from jscd.carriers.base import Carrier
from jscd.errors import InputError
from jscd.io.recordings.reading import Recording
from jscd.io.sampling import OFFSET, PPM, RATE
from jscd.options import Option, Settings, number
from jscd.schemes.budget import SYMBOL_RATE

SPS = number("sps", (2, 10000), 4, "N", "samples a symbol, whole or not, unless the rates tell")
STRETCH = 2**17
"""The samples that are made at a time."""


class BandCarrier(Carrier):
    """Any two of `rate`, `sps` and `symbol_rate` give the third."""

    OPTIONS: ClassVar[tuple[Option, ...]] = (SPS, RATE, SYMBOL_RATE, PPM, OFFSET)
    LISTENER_OPTIONS = (OFFSET,)
    USUAL_SYMBOL_RATE: ClassVar[float] = SYMBOL_RATE.default
    MORSE_AMPLITUDE: ClassVar[float]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | self._rates(options))
        self.rate = self.options["rate"] or self.options["sps"] * self.symbol_rate
        self._sps = self.options["sps"] * (1 + 1e-6 * self.options["ppm"])
        if abs(offset := self.options["offset"] or 0) > self.rate / 2:
            raise InputError(
                f"offset {offset:g} Hz is outside the band, which ends at ±{self.rate / 2:g}"
            )

    @classmethod
    def rate_set_by(cls, settings: Settings) -> float | None:
        """By `rate`, or by `sps` and `symbol_rate` together."""
        has_both = settings.get("sps") and settings.get("symbol_rate")
        return SPS.of(settings) * SYMBOL_RATE.of(settings) if has_both else RATE.of(settings)

    def morse(self, callsign: str) -> Iterator[Samples]:
        """Keys the carrier on and off, at no more than the signal's mean power."""
        parts = morse.keying(callsign, self._sps * self.symbol_rate)
        return (self.MORSE_AMPLITUDE * part.astype(np.complex64) for part in parts)

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """It tries other sample formats and symbol rates on a recording."""
        if not recording:
            return f"no frame was found; {trouble or 'check --freq, --gain and --symbol-rate'}"
        cause = f"no frame was found at {self.options['sps']:.5g} samples a symbol"
        if hint := diagnosis.hint(recording, self):
            return f"{cause}; one was found with {hint}"
        return f"{cause}; {trouble or 'check --symbol-rate, --rate and --format'}"

    def _rates(self, given: Settings) -> dict[str, float]:
        rate, sps = RATE.of(given), SPS.of(given)
        symbol_rate = (
            SYMBOL_RATE.of(given)
            if given.get("symbol_rate") is not None
            else self.USUAL_SYMBOL_RATE
        )
        if not rate:
            return {"symbol_rate": symbol_rate}
        if not given.get("sps"):
            if (sps := rate / symbol_rate) < 2:
                cause = f"{rate:g} samples a second are too few for {symbol_rate:g} Bd"
                raise InputError(f"{cause}: give --symbol-rate")
        elif given.get("symbol_rate") and abs(sps * symbol_rate / rate - 1) > 1e-6:
            raise InputError(
                f"--rate {rate:g} is not --sps {sps:g} times --symbol-rate {symbol_rate:g}"
            )
        return {"sps": sps, "symbol_rate": rate / sps}

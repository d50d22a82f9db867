"""Whether another mode would have found a frame in what was heard."""

from collections.abc import Collection
from contextlib import suppress

import numpy as np

from jscd.carriers.base import Carrier, Medium
from jscd.carriers.diagnosis import first_frame
from jscd.carriers.registry import choices_of, usual_carriers
from jscd.errors import InputError
from jscd.modes import MODES
from jscd.options import Settings, only

_SECONDS, _MOST_SAMPLES = 8, 2**21
_FASTEST_SOUND = 192000
_LOOKED_AT = 64  # one sample in so many


class Excerpt:
    """Keeps the loudest few seconds of an input at `rate`, since a pipe cannot be read again."""

    def __init__(self, rate: float) -> None:
        self.rate, self.size = rate, min(int(_SECONDS * rate), _MOST_SAMPLES)
        self._parts: list[np.ndarray] = []
        self._loudest, self._level = self._parts, -1.0
        self._count, self._sum = 0, 0.0

    def add(self, samples: np.ndarray) -> None:
        """Takes the next samples."""
        self._parts.append(samples.copy())
        with np.errstate(all="ignore"):
            self._sum += np.nansum(np.abs(samples[::_LOOKED_AT]), dtype=float)
        self._count += samples.size
        if self._count >= self.size:
            self._end_stretch()

    def samples(self) -> np.ndarray:
        """The excerpt."""
        self._end_stretch()
        return np.concatenate(self._loudest or [np.empty(0, np.complex64)])

    def _end_stretch(self) -> None:
        if (level := self._sum / max(self._count, self.size / 2)) > self._level:
            self._loudest, self._level = self._parts, level
        self._parts, self._count, self._sum = [], 0, 0.0


def flag_that_hears(
    excerpt: Excerpt, tried: Collection[type[Carrier]], settings: Settings
) -> str | None:
    """The flag for a mode that finds a frame in the excerpt, with a carrier that was not tried.

    The best SNR decides, since one sideband of FM is heard as SSB too.
    """
    flags = {usual_carriers(Medium.BITS)[0]: "--framed bytes and no mode"}
    for mode in MODES.values():
        for kinds in choices_of(mode) if mode.carrier else ():
            for kind in kinds[:1] if kinds[0].MEDIUM is Medium.SOUND else kinds:
                flags.setdefault(kind, f"--mode {mode.name}")
    samples, has_bits = excerpt.samples(), any(kind.MEDIUM is Medium.BITS for kind in tried)
    heard = []
    for kind, flag in flags.items():
        is_too_fast = kind.MEDIUM is Medium.SOUND and excerpt.rate > _FASTEST_SOUND
        if kind in tried or (kind.MEDIUM is Medium.BITS) != has_bits or is_too_fast:
            continue
        given = {
            "rate": excerpt.rate,
            **{k: v for k, v in settings.items() if k in ("symbol_rate", "offset")},
        }
        with suppress(InputError):
            carrier = kind(**only(kind.options_for(sending=False), given))
            if piece := first_frame(samples, carrier):
                heard.append((piece.signal.get("snr", 0), flag))
    return max(heard, default=(0, None))[1]

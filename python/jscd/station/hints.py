"""What would have worked, for an input that gave no frame. Only what was tried is suggested."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, suppress

import numpy as np

from jscd.carriers.base import Carrier, Medium
from jscd.carriers.diagnosis import first_frame, hint
from jscd.carriers.packets.scanner import Scanner
from jscd.carriers.registry import choices_of, usual_carriers
from jscd.carriers.sound.listener import sane
from jscd.errors import InputError
from jscd.io import files
from jscd.io.recordings.content import Content
from jscd.io.recordings.formats import MONO, RAW
from jscd.io.recordings.reading import Recording
from jscd.modes import MODES
from jscd.options import Settings, only

_SECONDS, _LEAST_SAMPLES, _MOST_SAMPLES = 8, 2**19, 2**21
_LOOKED_AT = 64  # one sample in so many
_SOUND_RATES = (48000, 44100, 8000, 16000, 22050, 11025, 12000, 24000, 32000, 96000)
_SCANNED_BYTES = 2**16

_Try = tuple[type[Carrier], Settings, str]
"""A carrier, its settings, and the flags that ask for those."""


class Excerpt:
    """Keeps the loudest few seconds of an input at `rate`, since a pipe cannot be read again."""

    def __init__(self, rate: float) -> None:
        self.rate, self.size = rate, min(max(int(_SECONDS * rate), _LEAST_SAMPLES), _MOST_SAMPLES)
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
        return sane(np.concatenate(self._loudest or [np.empty(0, np.complex64)]))

    def _end_stretch(self) -> None:
        if (level := self._sum / max(self._count, self.size / 2)) > self._level:
            self._loudest, self._level = self._parts, level
        self._parts, self._count, self._sum = [], 0, 0.0


def flags_that_hear(
    excerpt: Excerpt,
    media: Collection[Medium],
    tried: Collection[type[Carrier]],
    settings: Settings,
) -> str | None:
    """For another mode of those media, or for sound another rate, that finds a frame."""
    flags = {usual_carriers(Medium.BITS)[0]: "--framed bytes and no mode"}
    for mode in MODES.values():
        for kinds in choices_of(mode) if mode.carrier else ():
            for kind in kinds[:1] if kinds[0].MEDIUM is Medium.SOUND else kinds:
                flags.setdefault(kind, f"--mode {mode.name}")
    given = {name: settings.get(name) for name in ("symbol_rate", "offset")} | {
        "rate": excerpt.rate
    }
    others = [kind for kind in flags if kind.MEDIUM in media and kind not in tried]
    samples, sounds = excerpt.samples(), [k for k in usual_carriers(Medium.SOUND) if k in tried]
    rates = (rate for rate in _SOUND_RATES if rate != excerpt.rate)
    return _best(samples, ((kind, given, flags[kind]) for kind in others)) or _first(
        samples, ((kind, {"rate": rate}, f"--rate {rate}") for rate in rates for kind in sounds)
    )


def flags_for_baseband_in(sound: Recording) -> str | None:
    """For the symbol rate of a single carrier that is in the sound."""
    with suppress(InputError):
        return hint(sound, usual_carriers(Medium.BASEBAND)[0](rate=sound.rate, sps=2))
    return None


def holds_packets(path: str) -> bool:
    """Whether it is a file with some near its start."""
    with suppress(InputError, OSError):
        if os.path.isfile(path):
            with closing(Content(path)) as content:
                content.unpack()
                return bool(Scanner().feed(content.read(_SCANNED_BYTES)))
    return False


def flags_that_read(path: files.PathLike) -> str | None:
    """For the format, and for sound the rate, in which a file with no header has a frame."""
    for name in (*MONO, *RAW) if os.path.isfile(path) else ():
        with suppress(InputError), closing(Recording(path, name)) as recording:
            samples = sane(recording.read_at_most(_MOST_SAMPLES))
            if flags := _first(samples.real if name in MONO else samples, _tries_of(name)):
                return flags
    return None


def _tries_of(sample_format: str) -> Iterator[_Try]:
    if sample_format in RAW:
        yield usual_carriers(Medium.BASEBAND)[0], {}, f"--format {sample_format}"
    for rate in _SOUND_RATES if sample_format in MONO else ():
        for kind in usual_carriers(Medium.SOUND):
            yield kind, {"rate": rate}, f"--format {sample_format} --rate {rate}"


def _heard(samples: np.ndarray, tries: Iterable[_Try]) -> Iterator[tuple[float, str]]:
    for kind, settings, flags in tries:
        with suppress(InputError):
            carrier = kind(**only(kind.options_for(sending=False), settings))
            if piece := first_frame(samples, carrier):
                yield piece.signal.get("snr", 0), flags


def _best(samples: np.ndarray, tries: Iterable[_Try]) -> str | None:
    """By SNR, since one sideband of FM is heard as SSB too."""
    return max(_heard(samples, tries), default=(0, None))[1]


def _first(samples: np.ndarray, tries: Iterable[_Try]) -> str | None:
    return next(_heard(samples, tries), (0, None))[1]

"""A hint for a recording in which no frame was found. Only what has been tried is suggested."""

from collections.abc import Iterator
from contextlib import closing, suppress

import numpy as np

from jscd import _core
from jscd.arrays import Samples
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.piece import Piece
from jscd.errors import InputError
from jscd.io.recordings.formats import RAW, SampleType
from jscd.io.recordings.reading import Recording

_SAMPLES = 2**21
_TRIED_FRAMES = 2.5  # so that a whole one is among them
_FEWEST_SYMBOLS = 3840
_CLOCK_SAMPLES = 2**19
_CLEAR_LINE = 30  # times the power of noise
_MOST_LINES = 4  # audio also beats at twice its tone, and on either side of that
_GROUP = 128
_USUAL_SYMBOL_RATES = (38400, 9600, 19200, 4800, 2400, 1200, 76800)
_SAME_RATE = 3e-4
_BINS, _MOST_ROWS, _BAND_WIDTHS, _WHITE_DEVIATIONS = 256, 768, (1, 4, 16, 64), 4.5


def hint(recording: Recording, carrier: Carrier) -> str | None:
    """Tries other raw formats, other rates and the whole band on the recording's start.

    Misread samples can still hold a frame, so the format that gives the best Es/N0 is named.
    """
    tries = (_try(recording, *reading, carrier) for reading in _readings(recording))
    return max(filter(None, tries), default=(0, None))[1]


def _try(
    recording: Recording, name: str, samples: Samples, carrier: Carrier
) -> tuple[float, str] | None:
    options = carrier.options
    sps, symbol_rate = options["sps"], options["symbol_rate"]
    is_as_given = name == recording.format and options["offset"] is None
    for other in _likely_sps(samples, sps, sps * symbol_rate):
        rate = sps * symbol_rate / other
        tuning = {"sps": other, "symbol_rate": rate, "rate": None, "offset": None, "ppm": 0}
        found = None
        with suppress(InputError):
            if other != sps or not is_as_given:
                found = first_frame(samples, type(carrier)(**options | tuning))
        if not found:
            continue
        advice = [f"--format {name}"] * (name != recording.format)
        if other != sps:
            advice.append(f"--symbol-rate {rate:.6g}" if recording.rate else f"--sps {other:.6g}")
        if options["offset"] is not None and "offset_hz" in found.signal:
            advice.append(f"--offset {found.signal['offset_hz']:.0f}")
        return found.signal["snr"], " ".join(advice)
    return None


def _readings(recording: Recording) -> Iterator[tuple[str, Samples]]:
    """The start of the file in each format that it could be in, its own first."""
    names = dict.fromkeys([recording.format, *(RAW if recording.format in RAW else ())])
    for name in names if recording.can_be_reopened else ():
        with (
            suppress(InputError),
            closing(Recording(recording.path, name, recording.part)) as again,
        ):
            samples = again.read_at_most(_SAMPLES)
            if name == recording.format or _is_plausible(samples, again.sample_type):
                _core.blank_impulses(samples := samples.copy())
                yield name, samples


def _likely_sps(samples: Samples, given: float, rate: float) -> list[float]:
    likely = [given, *(rate / symbol_rate for symbol_rate in _USUAL_SYMBOL_RATES)]
    for measured in _symbol_clocks(samples):
        rounder = (*likely, round(measured, 1), rate / max(round(rate / measured, -2), 1))
        likely.insert(1, next((s for s in rounder if abs(s / measured - 1) < _SAME_RATE), measured))
    return [sps for sps in dict.fromkeys(likely) if 2 <= sps <= samples.size / _FEWEST_SYMBOLS]


def first_frame(samples: np.ndarray, carrier: Carrier) -> Piece | None:
    """One that the carrier's listener hears in the loudest stretch of the samples."""
    stretch = _loudest(samples, int(_TRIED_FRAMES * carrier.frame_seconds * carrier.rate))
    if carrier.MEDIUM is not Medium.BITS and _is_white(stretch):  # a modem's bits are white too
        return None
    listener = carrier.listener()
    pieces = listener.feed(stretch) + listener.finish()
    return next((piece for piece in pieces if piece.signal), None)


def _is_white(samples: np.ndarray) -> bool:
    """Whether no part of the spectrum stands out, which is far quicker to learn than to listen.

    A signal of n symbols stands out by about Es/N0 sqrt(n) standard deviations.
    """
    rows = samples[: samples.size // _BINS * _BINS].reshape(-1, _BINS)
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    power = (np.abs(np.fft.fft(rows.astype(complex))) ** 2).sum(axis=0)
    if not 0 < (mean := power.mean()) < np.inf:
        return False
    bands = ((power / mean - 1).reshape(-1, width) for width in _BAND_WIDTHS)
    highest = max(band.sum(axis=1).max() / band.shape[1] ** 0.5 for band in bands)
    return bool(highest * len(rows) ** 0.5 < _WHITE_DEVIATIONS)


def _loudest(samples: Samples, count: int) -> Samples:
    """The stretch in which a signal is likeliest."""
    starts = range(0, max(samples.size - count // 2, 1), count // 2)
    some = (samples[start : start + count : 16] for start in starts)
    powers = [np.abs(part).sum(dtype=float) for part in some]
    return samples[starts[int(np.argmax(powers))] :][:count]


def _is_plausible(samples: Samples, sample_type: SampleType) -> bool:
    """Misread bytes are huge floats, or integers that fill their range evenly."""
    parts = np.abs(samples[:_CLOCK_SAMPLES].view(np.float32))
    if sample_type.kind == "f":
        return parts.size > 8 * _GROUP and bool(np.mean(parts < 1e9) > 0.99)
    return parts.size > 8 * _GROUP and bool(np.mean(parts > 0.9) < 0.03)


def _symbol_clocks(samples: Samples) -> list[float]:
    """A pulsed signal's power beats at the symbol rate. Returns the sps of the clearest beats."""
    samples = _loudest(samples, _CLOCK_SAMPLES)
    samples = samples[: samples.size // (2 * _GROUP) * 2 * _GROUP]
    if samples.size < 8 * _GROUP:
        return []
    spectrum = (
        np.abs(
            np.fft.rfft(np.abs(samples - samples.mean(dtype=complex), dtype=float) ** 2)[1:]
        ).reshape(-1, _GROUP)
        ** 2
    )
    floor = np.median(spectrum, axis=1, keepdims=True) + 1e-6 * spectrum[1:].max()
    strengths = (spectrum / (floor + 1e-30)).ravel()
    strengths[: strengths.size // 500] = 0
    clocks: list[float] = []
    while len(clocks) < _MOST_LINES and strengths[line := int(strengths.argmax())] > _CLEAR_LINE:
        clocks.append(samples.size / (line + 1))
        strengths[max(line - _GROUP, 0) : line + _GROUP] = 0
    return clocks

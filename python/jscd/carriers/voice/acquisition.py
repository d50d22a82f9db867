"""Finding a frame: its symbols' timing by their prefixes, and the rest by its pilots."""

from typing import NamedTuple

import numpy as np

from jscd.arrays import power
from jscd.carriers.voice.frames import OFDM, PILOT_VALUES, PILOTS, SPACING, SUBCARRIERS, SYMBOLS

BINS, HERTZ, LENGTH, PREFIX, SIZE = OFDM.bins, OFDM.hertz, OFDM.length, OFDM.prefix, OFDM.size
FRAME = SYMBOLS * LENGTH
EARLY = 7
"""Samples by which each symbol's transform starts before the end of its prefix."""

_SHIFTS = np.arange(-4, 5)  # carriers, so it reaches 225 Hz of mistuning
# Set by trial, on the impairments of `python -m benchmarks.voice_limits`.
_TONE, _TONE_BINS, _FLOOR_BINS = 5, 5, 128
_LEAST_SECOND_PATH, _SECOND_PATH_DEVIATIONS = 0.1, 4  # of the first's power; of the noise
_PATHS_APART = np.arange(6, PREFIX + 5)[:, None]  # samples
_STEPS = (PILOT_VALUES[1:] * PILOT_VALUES[:-1].conj()).conj()


class Sighting(NamedTuple):
    """Where a frame seems to be."""

    start: int
    """Of its first symbol's transform, in samples."""
    hertz: float
    """Once it is the right way up."""
    is_mirrored: bool
    strength: float = 0.0
    """Times what noise gives."""


def without_tones(samples: np.ndarray) -> np.ndarray:
    """The samples at unit power, without steady tones."""
    spectrum = np.fft.fft(samples)
    lines = np.convolve(power(spectrum), np.full(_TONE_BINS, 1 / _TONE_BINS), "same")
    groups = np.median(np.resize(lines, (-(-lines.size // _FLOOR_BINS), _FLOOR_BINS)), axis=1)
    wider = np.maximum(groups, np.maximum(np.roll(groups, 1), np.roll(groups, -1)))
    # A strong tone's own skirts lift the floor beside it.
    floor = np.repeat(np.minimum(wider, 4 * np.quantile(groups, 0.8)), _FLOOR_BINS)[: lines.size]
    samples = np.fft.ifft(np.where(lines > _TONE * floor, 0, spectrum))
    return samples / (np.sqrt(power(samples).mean()) + 1e-300)


def prefix_timing(samples: np.ndarray) -> tuple[int, float]:
    """Where each symbol's transform should start, and the offset to within one carrier.

    A prefix repeats its symbol's end (van de Beek, Sandell and Borjesson, 1997).
    """
    products = (samples[SIZE:] * samples[:-SIZE].conj())[: (samples.size - SIZE) // LENGTH * LENGTH]
    folded = products.reshape(-1, LENGTH).sum(axis=0)
    sums = np.convolve(
        np.append(folded, folded[: PREFIX - 1]) - folded.mean(), np.ones(PREFIX), "valid"
    )
    turn = np.exp(1j * np.angle(sums[peak := int(np.abs(sums).argmax())]))
    heights = (sums / turn).real
    if (middle := _between_two_paths(heights, float((folded / turn).imag.var()))) is None:
        around = np.arange(-PREFIX + 4, PREFIX - 3)
        weights = (heights[(peak + around) % LENGTH] - 0.4 * heights[peak]).clip(0) + 1e-300
        middle = peak + round(float(around @ weights / weights.sum()))
    return (middle + PREFIX - EARLY) % LENGTH, float(np.angle(turn)) / (2 * np.pi) * HERTZ


def _between_two_paths(heights: np.ndarray, noise: float) -> int | None:
    """Midway between two paths that lie well apart, whatever their strengths, if there are two.

    Each path adds a triangle to the `heights`, and the two are fitted by least squares.
    """
    own, shared = (np.maximum(PREFIX - lag, 0) - PREFIX**2 / LENGTH for lag in (0, _PATHS_APART))
    first, second = heights, heights[(np.arange(LENGTH) + _PATHS_APART) % LENGTH]
    determinant = own**2 - shared**2
    powers = np.array([own * first - shared * second, own * second - shared * first]) / determinant
    fits = np.where(powers.min(axis=0) > 0, powers[0] * first + powers[1] * second, 0)
    row, start = np.unravel_index(fits.argmax(), fits.shape)
    weaker, stronger = sorted(powers[:, row, start])
    gain = fits[row, start] - heights.max() ** 2 / own
    is_clear = gain > _SECOND_PATH_DEVIATIONS**2 * noise and weaker > _LEAST_SECOND_PATH * stronger
    return int(start + _PATHS_APART[row, 0] // 2) if is_clear else None


def find_frame(samples: np.ndarray, symbols: int) -> Sighting:
    """The frame that is likeliest to start within that many symbols.

    The samples must reach a frame further.
    """
    start, hertz = prefix_timing(samples[symbols * LENGTH // 2 :][:FRAME])
    start = (start + symbols * LENGTH // 2) % LENGTH
    spectra = OFDM.spectra(samples[start:][: (symbols + SYMBOLS - 1) * LENGTH], hertz)
    steps = spectra[SPACING:] * spectra[:-SPACING].conj()
    steps *= 1 / (np.sqrt(np.sqrt(power(steps))) + 1e-30)  # so that no loud cell decides
    best = Sighting(start, hertz, False)
    for sign in 1, -1:
        columns = (sign * (BINS[PILOTS[1]] + _SHIFTS[:, None])) % SIZE
        heard = (steps if sign > 0 else steps.conj())[1:, columns]
        rows = np.arange(len(_STEPS))
        times = np.arange(symbols)[:, None] + SPACING * rows
        sums = (heard @ _STEPS.T)[times, :, rows].sum(axis=1)
        noise = power(heard).sum(axis=2)[times].sum(axis=1)
        strengths = np.abs(sums) ** 2 / (noise + 1e-30)
        symbol, shift = np.unravel_index(strengths.argmax(), strengths.shape)
        if (strength := float(strengths[symbol, shift])) > best.strength:
            offset = sign * hertz + HERTZ * int(_SHIFTS[shift])
            best = Sighting(start + LENGTH * int(symbol), offset, sign < 0, strength)
    return best


def cells_of(samples: np.ndarray, sighting: Sighting) -> np.ndarray:
    """The frame's grid, as if each transform had started at its prefix's end."""
    part = samples[sighting.start :][:FRAME]
    spectra = OFDM.spectra(part.conj() if sighting.is_mirrored else part, sighting.hertz)
    return spectra[:, BINS] * np.exp(2j * np.pi * BINS * EARLY / SIZE) * (SUBCARRIERS**0.5 / SIZE)


def strength_of(cells: np.ndarray) -> float:
    """How well a grid's pilots agree, as a multiple of what noise gives."""
    pilots = cells[PILOTS]
    steps = pilots[1:] * pilots[:-1].conj()
    steps /= np.sqrt(np.abs(steps)) + 1e-30
    return float(abs((steps * _STEPS).sum()) ** 2 / (np.vdot(steps, steps).real + 1e-30))

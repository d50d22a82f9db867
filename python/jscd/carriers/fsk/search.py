"""Where in the band two tones may be, and how far apart, from the spectrum alone."""

import functools
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.arrays import Samples, to_symbols

_BINS = 16  # a symbol rate
_SEGMENTS = 128
_INDICES = np.arange(0.5, 2.01, 0.1)
_BEYOND = 0.9  # symbol rates outside either tone that a template takes in
_LEAST_DEVIATIONS = 6  # set by trial, on the impairments of `python -m benchmarks.fsk_limits`
_MOST_FOUND, _SAME_SIGNAL = 32, 20  # tunings, and bins


class Tuning(NamedTuple):
    """The two tones, in symbol rates."""

    low: float
    high: float

    @property
    def centre(self) -> float:
        """Midway between them."""
        return (self.low + self.high) / 2


def likely_tunings(samples: Samples, sps: float) -> list[Tuning]:
    """The peaks of the spectrum's correlation with that of FSK at each index, the highest first."""
    size = round(_BINS * sps)
    if not (count := min(samples.size // size, _SEGMENTS)):
        return []
    levels = _levels(samples, size, count)
    reach = _templates().shape[1] // 2
    around = np.lib.stride_tricks.sliding_window_view(
        levels.take(range(-reach, size + reach), mode="wrap"), 2 * reach + 1
    )
    fits = around @ _templates().T
    scores, found = fits.max(axis=1), list[Tuning]()
    least = _LEAST_DEVIATIONS * (np.quantile(levels, 0.25) + 1e-3 * levels.max()) / (2 * count**0.5)
    while scores[best := int(scores.argmax())] > least and len(found) < _MOST_FOUND:
        centre, index = ((best / size + 0.5) % 1 - 0.5) * sps, _INDICES[fits[best].argmax()]
        found.append(Tuning(centre - index / 2, centre + index / 2))
        scores.put(range(best - _SAME_SIGNAL, best + _SAME_SIGNAL + 1), 0, "wrap")
    return found


def _levels(samples: Samples, size: int, count: int) -> np.ndarray:
    """The root of the power spectrum, whose shape changes little with the SNR."""
    starts = np.linspace(0, samples.size - size, count).astype(int)
    rows = np.lib.stride_tricks.sliding_window_view(samples, size)[starts].astype(complex)
    spectra = np.fft.fft((rows - rows.mean()) * np.hanning(size))
    powers = spectra.real**2 + spectra.imag**2
    # Each segment counts alike, so that no burst decides.
    return np.sqrt((powers / (powers.mean(axis=1, keepdims=True) + 1e-60)).mean(axis=0))


@functools.cache
def _templates() -> np.ndarray:
    """Of zero mean and unit norm, over a noise floor of Es/N0 = 6 dB."""
    sps, reach = 8, round(_BINS * (_INDICES[-1] / 2 + _BEYOND))
    turns = np.repeat(to_symbols(_core.permutation(4096, 0) & 1), sps).cumsum() / sps
    bins, templates = np.arange(-reach, reach + 1), []
    for index in _INDICES:
        powers = _levels(np.exp(1j * np.pi * index * turns), _BINS * sps, 512) ** 2
        shape = np.sqrt(powers[bins] + powers[-bins] + 2 * powers.sum() / _BINS / 4)
        is_inside = np.abs(bins) <= _BINS * (index / 2 + _BEYOND)
        shape = (shape - shape[is_inside].mean()) * is_inside
        templates.append(shape / np.linalg.norm(shape))
    return np.array(templates)

"""Finding frames by their chirps, at two samples a symbol.

A carrier offset moves a rising chirp's correlation peak earlier and a falling one's later. The
two peaks' middle gives the time, their distance the offset, and their order whether I and Q are
swapped.
"""

import functools
from typing import NamedTuple

import numpy as np

from jscd import arrays
from jscd.arrays import Samples
from jscd.carriers.band import CUTOFF
from jscd.carriers.single.cleaning import clean
from jscd.carriers.single.frames import CHIRP, chirp

WINDOW = 16384
EDGE = 1024
"""Samples at either end of a window in which a frame's start cannot be found."""

_HALF_TEMPLATE = 180  # samples: the sweep goes on past the chirp's, to meet it at any offset
_MOST_OFFSET = 0.3
# Set by trial, on the impairments of `python -m benchmarks.modem_limits`.
_LEAST_PEAK, _LEAST_PAIR = 8.0, 24.0  # times the power of noise
_PEAKS_TRIED = 6


class Sighting(NamedTuple):
    """The opening of a frame in a window."""

    start: float
    """Of the frame, in samples."""
    frequency: float
    """In cycles a symbol, as the samples have it."""
    swapped: bool
    power: float
    """Of the opening, on the scale of the samples."""


def find_frames(window: Samples) -> list[Sighting]:
    """The frames that may start in a window that Band has cut. The window is overwritten."""
    window, level = clean(window)
    spectrum = np.fft.fft(window, WINDOW)
    energy = np.cumsum(
        np.pad(arrays.power(window), (_HALF_TEMPLATE + 1, WINDOW - window.size + _HALF_TEMPLATE)),
        dtype=float,
    )
    noise = (energy[2 * _HALF_TEMPLATE + 1 :] - energy[:WINDOW]) / CUTOFF + 1e-3
    rising, falling = (
        arrays.power(peaks) / noise for peaks in np.fft.ifft(spectrum * _templates())
    )
    reach, sightings = round(4 * CHIRP * _MOST_OFFSET), []
    rising[: EDGE // 2] = rising[-EDGE // 2 :] = 0
    for _ in range(_PEAKS_TRIED):
        up = int(rising.argmax())
        if rising[up] < _LEAST_PEAK:
            break
        after, before = (
            low + int(falling[low : low + 2 * reach].argmax())
            for low in (up + 2 * CHIRP - reach, up - 2 * CHIRP - reach)
        )
        down = max(after, before, key=falling.__getitem__)
        if falling[down] > _LEAST_PEAK / 2 and rising[up] + falling[down] > _LEAST_PAIR:
            first, second = sorted((summit(rising, up), summit(falling, down)))
            frequency = (second - first - 2 * CHIRP) / (4 * CHIRP)
            start, swapped = (first + second) / 2 - (2 * CHIRP - 1), down < up
            power = level * (rising[up] * noise[up] + falling[down] * noise[down])
            sightings.append(Sighting(start, -frequency if swapped else frequency, swapped, power))
        rising[up - 2 * CHIRP : up + 2 * CHIRP] = 0
    return sightings


@functools.cache
def _templates() -> np.ndarray:
    lags = np.arange(-_HALF_TEMPLATE, _HALF_TEMPLATE + 1)
    rising = np.zeros(WINDOW, complex)
    rising[lags] = chirp(lags / 2)
    return np.fft.fft([rising, rising.conj()]).conj()


def summit(powers: np.ndarray, at: int) -> float:
    """The place of the peak at `at`, between samples."""
    left, middle, right = np.sqrt(powers[at - 1 : at + 2])
    return at + float(np.clip(0.5 * (right - left) / max(2 * middle - left - right, 1e-9), -1, 1))

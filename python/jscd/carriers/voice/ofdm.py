"""Between grids of cells and complex samples around the middle of the voice band."""

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.voice.frames import SUBCARRIERS

RATE, MIDDLE = 4000, 1500
"""In hertz."""
SIZE, PREFIX = 80, 16
LENGTH = SIZE + PREFIX
SECONDS, HERTZ = LENGTH / RATE, RATE / SIZE
"""From one symbol to the next, and from one carrier to the next."""
BINS = np.arange(SUBCARRIERS) - SUBCARRIERS // 2
PEAK = 10 ** (6.5 / 20)
"""Of the envelope, over its root mean square."""

_OVERSAMPLING, _ROUNDS, _OVERSHOOT = 4, 6, 1.5
_RAMP = np.array([0.25, 0.75])  # from each symbol into the next one's prefix


def modulate(cells: Samples) -> Samples:
    """Rows of cells of unit mean energy, to samples of unit power with no peak much over PEAK.

    The first samples lack the end of the symbol before, which would only soften their start.
    """
    waves = _waves(_tamed(cells), SIZE)
    symbols = np.hstack([waves[:, -PREFIX:], waves])
    symbols[:, : _RAMP.size] *= _RAMP
    symbols[1:, : _RAMP.size] += waves[:-1, : _RAMP.size] * (1 - _RAMP)
    return symbols.ravel().astype(np.complex64)


def spectra(samples: np.ndarray, hertz: float) -> np.ndarray:
    """The spectrum of each whole symbol, with an offset of `hertz` taken out."""
    turning = np.exp(-2j * np.pi * hertz / RATE * np.arange(samples.size))
    return np.fft.fft((samples * turning).reshape(-1, LENGTH)[:, :SIZE])


def _waves(cells: np.ndarray, size: int) -> np.ndarray:
    spectrum = np.zeros((len(cells), size), complex)
    spectrum[:, BINS] = cells
    return np.fft.ifft(spectrum) * (size / SUBCARRIERS**0.5)


def _tamed(cells: np.ndarray) -> np.ndarray:
    """By clipping and filtering (Armstrong, 2002)."""
    size = _OVERSAMPLING * SIZE
    for _ in range(_ROUNDS):
        waves = _waves(cells, size)
        excess = waves * (1 - PEAK / np.abs(waves).clip(PEAK))
        cells = cells - np.fft.fft(excess)[:, BINS] * (_OVERSHOOT * SUBCARRIERS**0.5 / size)
    return cells

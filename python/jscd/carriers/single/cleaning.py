"""Taking steady narrow carriers out of a stretch of samples."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jscd import _core
from jscd.arrays import Samples

_BINS = 1024
_SEGMENTS = 8
_GROUP = 32
# Set by trial, on the impairments of `python -m benchmarks.modem_limits`.
_TIMES_THE_FLOOR = 6
_TAPER = np.hanning(_BINS).astype(np.float32)


def clean(samples: Samples) -> tuple[Samples, float]:
    """The samples without narrow carriers, at unit power, and their power before that.

    The argument is overwritten.
    """
    level = _core.level(samples)
    heard = np.flatnonzero(samples[::_GROUP]) * _GROUP
    if not heard.size or heard[-1] - heard[0] < 3 * _BINS:
        return samples, level
    starts = np.linspace(heard[0], heard[-1] - _BINS, _SEGMENTS).astype(int)
    spectra = np.fft.fft(sliding_window_view(samples, _BINS)[starts] * _TAPER)
    powers = spectra.real**2 + spectra.imag**2
    # At one level, or a signal that fills half of them would leave a very ragged median. It is
    # their upper quartile, which a narrow burst does not move.
    some = powers[:, ::4]
    quartile = 3 * some.shape[1] // 4
    powers /= np.partition(some, quartile)[:, quartile, None] + 1e-30
    # The median, since the notch for a passing burst would smear that burst over the frame.
    power = _median(powers).reshape(-1, _GROUP)
    medians = np.sort(power, axis=1)[:, _GROUP // 2]
    # The signal's own spectrum has slopes, so a bin is judged against the higher side.
    wrapped = np.concatenate([medians[-1:], medians, medians[:1]])
    floor = np.maximum(np.maximum(wrapped[:-2], wrapped[2:]), medians) + 1e-3 * medians.max()
    carriers = (power > _TIMES_THE_FLOOR * floor[:, None]).ravel()
    if not carriers.any():
        return samples, level
    size = 1 << (samples.size - 1).bit_length()
    notched = np.roll(np.repeat(carriers, size // _BINS), -size // _BINS // 2)
    spectrum = np.where(notched, 0, np.fft.fft(samples, size))
    samples = np.fft.ifft(spectrum)[: samples.size].astype(np.complex64)
    return samples, level * _core.level(samples)


def _median(rows: np.ndarray) -> np.ndarray:
    """Of each column: the upper half is bubbled out. np.sort() is slow on so many short ones."""
    left = list(rows.astype(np.float32))
    while len(left) > len(rows) // 2:
        greatest = left.pop()
        for n, row in enumerate(left):
            left[n], greatest = np.minimum(row, greatest), np.maximum(row, greatest)
    return greatest

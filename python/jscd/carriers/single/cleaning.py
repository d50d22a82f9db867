"""Taking steady narrow carriers out of a stretch of samples."""

import numpy as np

from jscd import _core
from jscd.arrays import Samples


def clean(samples: Samples) -> tuple[Samples, float]:
    """The samples without narrow carriers, at unit power, and their power before that.

    The argument is overwritten.
    """
    level = _core.level(samples)
    if not (tones := _core.steady_tones(samples)).size:
        return samples, level
    spectrum = np.fft.fft(samples, 1 << (samples.size - 1).bit_length())
    width = spectrum.size // _core.TONE_BINS
    spectrum[width * tones[:, None] + np.arange(width) - width // 2] = 0
    samples = np.fft.ifft(spectrum)[: samples.size].astype(np.complex64)
    return samples, level * _core.level(samples)

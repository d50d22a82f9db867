"""A linear equaliser for a mild echo, made only when the known symbols show one."""

import numpy as np

from jscd import _core
from jscd.arrays import Samples

_REACH = 8
_LAGS = np.arange(-_REACH, _REACH + 1)
_TAPS = 33
# Set by trial, on the impairments of `python -m benchmarks.modem_limits`.
_DEVIATIONS = 3.3


def equaliser(weighted: Samples, known: Samples, snr: float) -> Samples | None:
    """Centred MMSE taps, or None where there is no echo to speak of."""
    response, noise = _core.echoes(weighted, known, _REACH)
    if np.count_nonzero(np.abs(response) > _DEVIATIONS * noise) < 2 or not response[_REACH]:
        return None
    channel = np.zeros(_TAPS, complex)
    channel[_LAGS] = np.where(np.abs(response) > 2 * noise, response / response[_REACH], 0)
    spectrum = np.fft.fft(channel)
    # The noise that was measured includes the echo.
    true_noise = max(1 / snr - ((np.abs(channel) ** 2).sum() - 1), 0.02)
    taps = np.fft.ifft(spectrum.conj() / (np.abs(spectrum) ** 2 + true_noise))
    return np.fft.fftshift(taps).astype(np.complex64)

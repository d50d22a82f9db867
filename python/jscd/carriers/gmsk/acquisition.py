"""Finding frames by their opening of known bits, at two samples a symbol.

A symbol times the conjugate of an earlier one does not depend on the carrier's frequency, but for a
steady turn. So those products are correlated with the opening's, at several lags, and their powers
are added (Choi and Lee, 2002). At each peak the opening's own waveform gives the frequency, the
exact time, and which tone is which.
"""

import functools

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.gmsk import tones
from jscd.carriers.single.acquisition import EDGE, WINDOW, Sighting, summit
from jscd.carriers.single.cleaning import clean
from jscd.carriers.single.frames import OPENING

_LAGS = range(2, 8)  # symbols; at 1, neighbours' pulses overlap
_PULSE = np.array([0.165, 0.707, 1, 0.707, 0.165], np.float32)
_SPAN, _BINS, _NEAR = 2 * OPENING, 8 * OPENING, 2
_DELAY = 6  # samples from the modulator's start to the end of its first tone
_MOST_OFFSET = 0.3
# Set by trial, on the impairments of `python -m benchmarks.modem_limits`.
_LEAST_PEAK, _LEAST_MATCH = 18.0, 20.0  # times the power of noise
_PEAKS_TRIED = 6


def find_frames(window: Samples) -> list[Sighting]:
    """The frames that may start in a window that Band has cut. The window is overwritten."""
    window, level = clean(window)
    scores, sightings = _scores(window), []
    scores[: EDGE // 2] = scores[window.size - EDGE // 2 - _NEAR :] = 0
    for _ in range(_PEAKS_TRIED):
        if scores[at := int(scores.argmax())] < _LEAST_PEAK:
            break
        if found := _matched(window, at):
            sightings.append(found._replace(power=level * found.power))
        scores[at - 2 * _NEAR : at + 2 * _NEAR] = 0
    return sightings


def _scores(window: Samples) -> np.ndarray:
    filtered = np.convolve(window, _PULSE, "same")
    # A limiter, so that no burst decides and the noise is the same everywhere.
    powers = np.convolve(
        filtered.real**2 + filtered.imag**2, np.full(32, 1 / 32, np.float32), "same"
    )
    filtered /= np.sqrt(powers + 1e-6)
    scores = np.zeros(WINDOW)
    for lag, template in zip(_LAGS, _templates(), strict=True):
        products = filtered[2 * lag :] * filtered[: -2 * lag].conj()
        sums = np.fft.ifft(np.fft.fft(products, WINDOW) * template)
        scores += sums.real**2 + sums.imag**2
    return scores


def _matched(window: Samples, at: int) -> Sighting | None:
    rows = np.lib.stride_tricks.sliding_window_view(window[at - _NEAR : at + _NEAR + _SPAN], _SPAN)
    powers = np.abs(np.fft.fft(rows * _waveforms()[:, None], _BINS)) ** 2
    frequencies = np.fft.fftfreq(_BINS, 1 / 2)
    inner = powers[:, 1:-1] * (np.abs(frequencies) < _MOST_OFFSET)
    swapped, row, line = map(int, np.unravel_index(inner.argmax(), inner.shape))
    if (power := inner.max()) <= _LEAST_MATCH * np.vdot(rows[_NEAR], rows[_NEAR]).real:
        return None
    start = at - _NEAR + summit(powers[swapped, :, line], row + 1)
    return Sighting(start, float(frequencies[line]), bool(swapped), float(power))


@functools.cache
def _templates() -> np.ndarray:
    opening, templates = tones.FRAMING.pilots[:OPENING].real, np.zeros((len(_LAGS), WINDOW))
    for lag, template in zip(_LAGS, templates, strict=True):
        products = opening[lag:] * opening[:-lag]
        template[: 2 * products.size : 2] = (products - products.mean()) / products.size**0.5
    return np.fft.fft(templates).conj()


@functools.cache
def _waveforms() -> np.ndarray:
    """What undoes the opening, as it was sent and with the tones exchanged."""
    sent = np.append(tones.precoded(tones.FRAMING.pilots[:OPENING]), np.zeros(_DELAY, np.float32))
    waveform = tones.Modulator(2).feed(sent)[_DELAY:][:_SPAN]
    return np.array([waveform.conj(), waveform])

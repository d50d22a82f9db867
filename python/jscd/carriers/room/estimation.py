"""From a frame's grid to the room's gain and the noise in every cell.

The room is taken to stand still for a frame, but for a delay that may wander, as it does when a
microphone is held in the hand. The mean of a subcarrier's pilots is then its gain plus noise. Each
delay of that response is weighted by P / (P + N), its power over its power with the noise, which is
the Wiener filter (Edfors and others, 1998). The pilots' differences give the noise, echo included.
"""

import numpy as np

from jscd.carriers.room.frames import GRID, HERTZ, OFDM, PILOTS, SUBCARRIERS
from jscd.carriers.sound.listener import Heard, smoothed

_COUNTS = GRID.is_pilot.sum(axis=0)
_HIGHEST_SNR = 1e4
_GUARD = 6  # samples at either end of the prefix, for the filters
# Set by trial, on the rooms of `python -m benchmarks.rooms`.
_ROUNDS, _WANDER_SYMBOLS = 5, 1.2
_SUBCARRIERS_ALIKE, _DELAYS_ALIKE = 12, 5
_LOUD_SYMBOL, _LOUD_SUBCARRIER, _CLEAR_DELAY = 1.5, 3, 5  # times the expected power


def best_delay(cells: np.ndarray) -> int:
    """The samples by which the transforms should start later, to keep the most of the echo."""
    gains = (cells * PILOTS.conj()).sum(axis=0) / _COUNTS
    gains *= np.hanning(SUBCARRIERS) / np.sqrt(
        smoothed(np.abs(gains) ** 2, _SUBCARRIERS_ALIKE) + 1e-30
    )
    profile = np.abs(np.fft.ifft(gains, OFDM.size)) ** 2
    # A path whose symbol fills the whole transform shows as a delay within the prefix.
    delays = np.arange(OFDM.size) - OFDM.size // 8
    shifts = np.arange(-OFDM.prefix, OFDM.prefix)
    late = delays - shifts[:, None]
    outside = np.maximum(late - (OFDM.prefix - _GUARD), _GUARD - late).clip(0)
    return int(shifts[np.argmin(outside @ (profile[delays] - profile.min()))])


def estimate(cells: np.ndarray) -> Heard:
    """For a grid from which the clocks' difference has nearly been taken out."""
    level = smoothed((np.abs(cells) ** 2).mean(axis=0), _SUBCARRIERS_ALIKE)
    cells = cells / np.sqrt(level + 1e-9 * level.max() + 1e-300)
    for _ in range(_ROUNDS):
        pilots = cells * PILOTS.conj()
        means = pilots.sum(axis=0) / _COUNTS
        errors = np.abs(pilots - means * GRID.is_pilot) ** 2 * (_COUNTS / (_COUNTS - 1))
        noise = smoothed(errors.sum(axis=0) / _COUNTS, _SUBCARRIERS_ALIKE) + 1 / _HIGHEST_SNR
        turns = 2 * np.pi * HERTZ * np.abs(means) ** 2 / noise
        slopes = (pilots * means.conj()).imag @ (2 * np.pi * HERTZ / noise)
        weights = GRID.is_pilot @ (2 * np.pi * HERTZ * turns)
        wander = smoothed(slopes, _WANDER_SYMBOLS) / (smoothed(weights, _WANDER_SYMBOLS) + 1e-30)
        cells = cells * np.exp(-2j * np.pi * np.outer(wander, HERTZ))
    gains, kept = _filtered((cells * PILOTS.conj()).sum(axis=0) / _COUNTS, np.mean(noise / _COUNTS))
    noise = np.tile(noise * (1 + kept / _COUNTS), (len(cells), 1))
    for axis, loud in (0, _LOUD_SUBCARRIER), (1, _LOUD_SYMBOL):
        powers = np.abs(cells) ** 2, np.abs(gains) ** 2 + noise
        heard, expected = (each.mean(axis, keepdims=True) for each in powers)
        noise = noise + np.where(heard > loud * expected, heard - expected, 0)
    return Heard(cells, np.broadcast_to(gains, cells.shape), noise)


def _filtered(means: np.ndarray, noise: float) -> tuple[np.ndarray, float]:
    """Also returns the share of their noise that is left as the gains' error."""
    response = np.fft.ifft(means, norm="ortho")
    power = np.abs(response) ** 2
    is_clear = power > _CLEAR_DELAY * noise
    usual = _around(np.where(is_clear, _CLEAR_DELAY * noise, power))
    weights = (1 - noise / np.where(is_clear, power, usual + 1e-300)).clip(0)
    return np.fft.fft(response * weights, norm="ortho"), float(weights.mean())


def _around(values: np.ndarray) -> np.ndarray:
    """Smoothed, with their ends joined."""
    reach = 4 * _DELAYS_ALIKE
    return smoothed(np.pad(values, reach, "wrap"), _DELAYS_ALIKE)[reach:-reach]

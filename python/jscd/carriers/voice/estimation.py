"""From a frame's grid to the channel and the noise in every cell.

The channel is taken to be Gaussian, with a covariance that is one of time by one of frequency. The
first is that of the Doppler spread which fits the pilots best. The second comes from the power at
each delay, which is found by sparse Bayesian learning (Tipping, 2001). The estimate is the Wiener
filter for both (Hoeher, Kaiser and Robertson, 1997). Each pilot's error when it is left out gives
the noise, so that includes the estimate's own error, echoes and clipping.
"""

import functools

import numpy as np

from jscd.carriers.sound.listener import Heard, smoothed
from jscd.carriers.voice.frames import OFDM, PILOT_VALUES, PILOTS, SPACING, SUBCARRIERS, SYMBOLS

_TIMES, _FREQUENCIES = (np.arange(SYMBOLS) - SYMBOLS // 2) * OFDM.seconds, OFDM.bins * OFDM.hertz
_SPREADS = (0.03, 0.1, 0.2, 0.35, 0.6, 1.0, 1.7, 3.0)  # standard deviations, in hertz
_DELAYS = np.linspace(-3.1e-3, 3.1e-3, 49)
_ECHOES = np.exp(-2j * np.pi * np.outer(_FREQUENCIES, _DELAYS))
_AT_PILOTS = _ECHOES[PILOTS[1]]
# After the first the better motion is plain, and after the second its fit is within a nat or two.
_ROUNDS_OF_BOTH, _ROUNDS = 4, 8
_OFFSETS, _DRIFTS = (
    np.linspace(-3, 3, 61),
    np.linspace(-3, 3, 17),
)  # in hertz, and in hertz a second
_CLOCKS = np.linspace(-3e-4, 3e-4, 7)
_HIGHEST_SNR = 1e4
# Set by trial, on the impairments of `python -m benchmarks.voice_limits`.
# Times the expected power, at which a symbol or a carrier holds something that is not ours.
_LOUD_SYMBOL, _LOUD_CARRIER = 1.7, 1.5


def estimate(cells: np.ndarray) -> tuple[Heard, float]:
    """For a grid whose offset is within a few hertz. Also returns the offset at its end."""
    pilots = cells[PILOTS] * PILOT_VALUES.conj()
    # The strongest line is best for a steady path, and the middle of the spread for a fading one.
    motions = [_strongest_line(pilots), _middle_of_spread(pilots)]
    fits = [(_Fit(pilots * _turning(*motion)[PILOTS].conj()), motion) for motion in motions]
    fit, motion = max(fits, key=lambda pair: pair[0].improve(_ROUNDS_OF_BOTH))
    fit.improve(_ROUNDS - _ROUNDS_OF_BOTH)
    gains, errors = fit.gains_and_errors()
    gains *= _turning(*motion)
    noise = _noise(errors, np.abs(cells) ** 2, np.abs(gains) ** 2)
    return Heard(cells, gains, noise), motion[0] + motion[1] * _TIMES[-1]


def _turning(hertz: float, drift: float, clock: float) -> np.ndarray:
    common = np.exp(2j * np.pi * _TIMES * (hertz + drift * _TIMES / 2))
    return common[:, None] * _clock_turning(clock)


@functools.cache
def _clock_turning(clock: float) -> np.ndarray:
    return np.exp(2j * np.pi * clock * np.outer(_TIMES, _FREQUENCIES))


@functools.cache
def _chirps() -> np.ndarray:
    times = _TIMES[PILOTS[0]]
    cycles = times * (_OFFSETS[:, None, None] + _DRIFTS[:, None] * times / 2)
    return np.exp(-2j * np.pi * cycles).reshape(-1, times.size).astype(np.complex64)


@functools.cache
def _clock_turns() -> np.ndarray:
    return np.array([_clock_turning(clock)[PILOTS].conj() for clock in _CLOCKS])


def _strongest_line(pilots: np.ndarray) -> tuple[float, float, float]:
    sums = (_chirps() @ (pilots * _clock_turns()).astype(np.complex64)).view(np.float32)
    powers = np.einsum("cik,cik->ci", sums, sums)
    clock, offset, drift = np.unravel_index(
        powers.argmax(), (_CLOCKS.size, _OFFSETS.size, _DRIFTS.size)
    )
    return float(_OFFSETS[offset]), float(_DRIFTS[drift]), float(_CLOCKS[clock])


def _middle_of_spread(pilots: np.ndarray) -> tuple[float, float, float]:
    steps = (pilots[1:] * pilots[:-1].conj()).sum(axis=1)
    early, late = (
        np.angle(half.sum()) / (2 * np.pi * SPACING * OFDM.seconds) for half in np.split(steps, 2)
    )
    return (early + late) / 2, (late - early) / _TIMES[-1], 0.0


@functools.cache
def _in_time() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each spread: the eigenvalues and vectors at the pilots, and the rows for every symbol."""
    lags = np.multiply.outer(_SPREADS, np.subtract.outer(_TIMES, _TIMES[PILOTS[0]]))
    covariances = np.exp(-2 * (np.pi * lags) ** 2)
    values, vectors = np.linalg.eigh(covariances[:, PILOTS[0]])
    return values.clip(0)[..., None], vectors, covariances


class _Fit:
    """The power at each delay and the noise, with the Doppler spread that suits them best."""

    def __init__(self, pilots: np.ndarray) -> None:
        self._pilots, power = pilots, np.mean(np.abs(pilots) ** 2) + 1e-30
        self._profile, self._noise = np.full(_DELAYS.size, power / 2 / _DELAYS.size), power / 2
        self._least_noise = power / _HIGHEST_SNR
        self._solve()

    def improve(self, rounds: int) -> float:
        """Returns the log likelihood after them."""
        for _ in range(rounds):
            seen, along = self._basis.conj().T @ _AT_PILOTS, _in_time()[0][self._spread].T
            found = along @ np.abs(self._weights @ seen.conj()) ** 2
            expected = along @ self._precisions @ np.abs(seen) ** 2
            self._profile *= (found / (expected + 1e-300))[0]
            change = np.vdot(self._weights, self._weights).real / self._precisions.sum()
            self._noise = max(self._noise * change, self._least_noise)
            self._solve()
        return self._likelihood

    def gains_and_errors(self) -> tuple[np.ndarray, np.ndarray]:
        """The gain in every cell, and the power of each pilot's error when it is left out."""
        _, vectors, covariance = (each[self._spread] for each in _in_time())
        solved = vectors @ self._weights @ self._basis.T
        gains = covariance @ solved @ (_ECHOES * self._profile @ _AT_PILOTS.conj().T).T
        errors = solved / (vectors**2 @ self._precisions @ np.abs(self._basis.T) ** 2)
        return gains, np.abs(errors) ** 2 + self._least_noise

    def _solve(self) -> None:
        across, self._basis = np.linalg.eigh(_AT_PILOTS * self._profile @ _AT_PILOTS.conj().T)
        turned = (self._pilots @ self._basis.conj()).view(float)
        parts = (_in_time()[1].transpose(0, 2, 1) @ turned).view(complex)
        variances = _in_time()[0] * np.maximum(across, 0) + self._noise
        fits = -((parts.real**2 + parts.imag**2) / variances + np.log(variances)).sum(axis=(1, 2))
        self._spread = best = fits.argmax()
        self._likelihood, self._precisions = float(fits[best]), 1 / variances[best]
        self._weights = parts[best] * self._precisions


def _noise(errors: np.ndarray, powers: np.ndarray, signal: np.ndarray) -> np.ndarray:
    """In each cell: what the pilots near it show, and more where the power shows more."""
    by_carrier = smoothed(errors.mean(axis=0), 1.0)
    rows = (errors / by_carrier).mean(axis=1)
    by_symbol = np.where(
        rows > 2.2 * np.median(rows), rows, smoothed(rows.clip(0, 2.2 * np.median(rows)), 4.0)
    )
    noise = np.outer(_at_every(by_symbol, SYMBOLS), _at_every(by_carrier, SUBCARRIERS))
    for axis, loud in (0, _LOUD_CARRIER), (1, _LOUD_SYMBOL):
        heard, expected = (each.mean(axis, keepdims=True) for each in (powers, signal + noise))
        noise = noise + np.where(heard > loud * expected, heard - expected, 0)
    return noise


def _at_every(values: np.ndarray, count: int) -> np.ndarray:
    return np.interp(np.arange(count), np.arange(count)[PILOTS[0]], values)

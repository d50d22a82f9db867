"""Between grids of cells and complex samples around the middle of the voice band."""

from dataclasses import dataclass

import numpy as np

from jscd.arrays import Samples

RATE, MIDDLE = 4000, 1500
"""In hertz."""
USUAL_PEAK_DB = 6.85
"""Of the envelope over its root mean square, unless another is asked for."""

_TAMED_PEAK, _OVERSAMPLING, _ROUNDS, _OVERSHOOT = 10 ** (6.5 / 20), 4, 6, 1.5
_RAMP = np.array([0.25, 0.75])  # from each symbol into the next one's prefix
_EDGE_HERTZ = 1190
_FLAT_OVERSAMPLING, _FLAT_ROUNDS, _PENALTY, _SLACK_DB = 3, 14, 5, 0.2


@dataclass(frozen=True)
class Ofdm:
    """Symbols of `size` samples at RATE, each after a cyclic `prefix`."""

    size: int
    prefix: int
    subcarriers: int

    @property
    def length(self) -> int:
        """The samples from one symbol to the next."""
        return self.size + self.prefix

    @property
    def seconds(self) -> float:
        """The same as a time."""
        return self.length / RATE

    @property
    def hertz(self) -> float:
        """From one subcarrier to the next."""
        return RATE / self.size

    @property
    def bins(self) -> np.ndarray:
        """Each subcarrier's place in a symbol's spectrum."""
        return np.arange(self.subcarriers) - self.subcarriers // 2

    def modulate(self, cells: Samples, peak_db: float | None = None) -> Samples:
        """Rows of cells of unit mean energy, to samples of unit power with their peaks held down.

        The first samples lack the end of the symbol before, which would only soften their start.
        """
        waves = self._waves(cells if peak_db else self._tamed(cells), self.size)
        symbols = np.hstack([waves[:, -self.prefix :], waves])
        symbols[:, : _RAMP.size] *= _RAMP
        symbols[1:, : _RAMP.size] += waves[:-1, : _RAMP.size] * (1 - _RAMP)
        samples = _flattened(symbols.ravel(), peak_db) if peak_db else symbols.ravel()
        return samples.astype(np.complex64)

    def spectra(self, samples: np.ndarray, hertz: float = 0) -> np.ndarray:
        """The spectrum of each whole symbol, with an offset of `hertz` taken out."""
        symbols = samples.reshape(-1, self.length)[:, : self.size]
        if hertz:
            turn, starts = -2j * np.pi * hertz / RATE, self.length * np.arange(len(symbols))
            symbols = symbols * np.outer(np.exp(turn * starts), np.exp(turn * np.arange(self.size)))
        return np.fft.fft(symbols)

    def _waves(self, cells: np.ndarray, size: int) -> np.ndarray:
        spectrum = np.zeros((len(cells), size), complex)
        spectrum[:, self.bins] = cells
        return np.fft.ifft(spectrum) * (size / self.subcarriers**0.5)

    def _tamed(self, cells: np.ndarray) -> np.ndarray:
        """By clipping and filtering (Armstrong, 2002)."""
        size = _OVERSAMPLING * self.size
        gain = _OVERSHOOT * self.subcarriers**0.5 / size
        for _ in range(_ROUNDS):
            waves = self._waves(cells, size)
            excess = waves * (1 - _TAMED_PEAK / np.abs(waves).clip(_TAMED_PEAK))
            cells = cells - np.fft.fft(excess)[:, self.bins] * gain
        return cells


def _flattened(samples: np.ndarray, peak_db: float) -> np.ndarray:
    """The nearest signal within the band whose peaks are that far over its mean, at unit power.

    It minimises |x - samples|^2 subject to |x| <= limit, by the alternating direction method of
    multipliers (Boyd and others, 2011). At 4 dB the error is 15 dB down.
    """
    count = 1 << max(samples.size // 8, 1).bit_length() - 1
    count *= -(-samples.size // count)  # a length that transforms quickly
    edge, size = count * _EDGE_HERTZ // RATE, _FLAT_OVERSAMPLING * count
    band = np.arange(-edge, edge + 1)
    wanted = np.fft.fft(samples, count)[band] * _FLAT_OVERSAMPLING
    spectrum, excess = np.zeros(size, complex), 0
    spectrum[band] = wanted
    for _ in range(_FLAT_ROUNDS):
        wave = np.fft.ifft(spectrum)
        level = (np.vdot(wave, wave).real / (_FLAT_OVERSAMPLING * samples.size)) ** 0.5
        limit, wave = level * 10 ** ((peak_db - _SLACK_DB) / 20), wave + excess
        clipped = wave * (limit / np.abs(wave).clip(limit))
        excess = wave - clipped
        spectrum[band] = (wanted + _PENALTY * np.fft.fft(clipped - excess)[band]) / (1 + _PENALTY)
    flat = np.fft.ifft(spectrum)[::_FLAT_OVERSAMPLING][: samples.size]
    return flat / np.sqrt(np.mean(np.abs(flat) ** 2))

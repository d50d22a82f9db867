"""Minimum mean squared error estimates of wavelet coefficients, with priors fitted to what came.

Each coefficient's prior is a Student-t. Its centre is a linear prediction from the neighbours in
all four bands of the level, and its scale follows how badly those neighbours were predicted.
"""

from collections.abc import Sequence

import numpy as np

from jscd import _core
from jscd.arrays import Floats
from jscd.recovery import filters
from jscd.source.scalar import HeardBand

_ROUNDS = (2, 3, 4)  # from the finest level; with more, a band starts to confirm its own errors
_FIT_SIDE = 56
_LEAST_SAMPLES = 256
_FAR = (2, 10, 14, 22)  # in a 5x5 window: two steps straight up, left, right and down
_NEAR = (6, 7, 8, 11, 13, 16, 17, 18)
_SELF = 12
_SCALE_PER_DEVIATION = 0.85
_CERTAIN = 12  # nats on every bit, beyond which no prior could change a decision


class _Known:
    """A band that needs no estimate: the low band of a finer level, or one heard without doubt."""

    def __init__(self, mean: Floats) -> None:
        self.mean, self.shifts = mean, filters.window(mean, "wrap", 2)


class _Doubtful(_Known):
    def __init__(self, heard: HeardBand, is_low: bool) -> None:
        self.is_low, self._quantiser = is_low, heard.quantiser
        self._ones = np.multiply(heard.llrs, 0.5).reshape(-1, heard.quantiser.bits)
        np.tanh(self._ones, out=self._ones)
        self._ones *= 0.5
        self._ones += 0.5
        self.mean = heard.decided()
        centre = self.plain_guess()
        # Errors swell the large deviations, so start from a low quantile.
        some = np.abs(self.mean - centre).ravel()[:: 1 + centre.size // 4099]
        self.update(centre, np.full_like(centre, 2.5 * np.quantile(some, 0.3)))

    def plain_guess(self) -> Floats:
        return filters.median(self.mean) if self.is_low else np.zeros_like(self.mean)

    def update(self, centre: Floats, scale: Floats) -> None:
        scale = np.maximum(scale, 0.5 * self._quantiser.step + 1e-3)
        mean, deviation = _core.posterior_means(self._ones, self._quantiser.values, centre, scale)
        super().__init__(mean.reshape(centre.shape))
        self.deviation = deviation.reshape(centre.shape)
        self.nearby_deviation = _sum_of_neighbours(self.deviation)


def estimate_level(
    low: HeardBand | Floats, details: Sequence[HeardBand], finer_levels: int
) -> list[Floats]:
    """The low band, estimated too if it is given as heard, and the three detail bands."""
    bands = [_start(low, True), *(_start(band, False) for band in details)]
    for _ in range(_ROUNDS[min(finer_levels, len(_ROUNDS) - 1)]):
        for band in bands:
            if isinstance(band, _Doubtful):
                others = [other for other in bands if other is not band]
                scale = _local_scale(band, others)
                band.update(_predict(band, others, scale), _SCALE_PER_DEVIATION * scale)
    return [band.mean for band in bands]


def _start(band: HeardBand | Floats, is_low: bool) -> _Known:
    if not isinstance(band, HeardBand):
        return _Known(band)
    if any((np.abs(rows) <= _CERTAIN).any() for rows in band.llrs):
        return _Doubtful(band, is_low)
    return _Known(band.decided())


def _sum_of_neighbours(plane: Floats) -> Floats:
    padded = np.pad(plane, 1, "wrap")
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    return rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:] - plane


def _local_scale(band: _Doubtful, others: Sequence[_Known]) -> Floats:
    usual = band.deviation.mean()
    scale, weight = band.nearby_deviation + 0.5 * usual, 8.5
    for other in others:
        if isinstance(other, _Doubtful) and (its_usual := other.deviation.mean()) > 1e-6:
            scale += (other.deviation + 0.25 * other.nearby_deviation) * (usual / its_usual)
            weight += 3
    return scale / weight


def _predict(band: _Doubtful, others: Sequence[_Known], scale: Floats) -> Floats:
    """Least squares on a grid of samples, each weighed down by how erratic its surroundings are."""
    if band.mean.size < _LEAST_SAMPLES or min(band.mean.shape) < 3:
        return band.plain_guess()
    features = [band.shifts[i] for i in (*_NEAR, *_FAR)]
    features += [other.shifts[i] for other in others for i in (*_NEAR, _SELF)]
    features += [] if band.is_low else [others[0].shifts[i] for i in _FAR]
    grid = tuple(slice(None, None, max(side // _FIT_SIDE, 1)) for side in scale.shape)
    samples = np.array([feature[grid] for feature in (*features, band.mean)], float)
    samples /= scale[grid] + 0.5 * scale.mean() + 1e-3
    samples = samples.reshape(len(samples), -1)
    products = samples @ samples.T
    ridge = (10 + 1e-9 * products.trace()) * np.eye(len(features))
    gains = np.linalg.solve(products[:-1, :-1] + ridge, products[:-1, -1])
    return _core.weighted_sum(features, gains)

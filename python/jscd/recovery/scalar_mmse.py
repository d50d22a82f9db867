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

_ROUNDS = (2, 4, 6)  # from the finest level, which has most of the work and least to gain
_FIT_SIDE = 56
_LEAST_SAMPLES = 256
_FAR = (2, 10, 14, 22)  # in a 5x5 window: two steps straight up, left, right and down
_NEAR = (6, 7, 8, 11, 13, 16, 17, 18)
_SELF = 12
_SCALE_PER_DEVIATION = 0.75


class _Band:
    def __init__(self, heard: HeardBand | Floats, is_low: bool) -> None:
        self.heard = heard if isinstance(heard, HeardBand) else None
        self.deviation: Floats | None = None
        if not isinstance(heard, HeardBand):
            self._set(heard)
            return
        decided = heard.decided()
        self._centre = filters.median(decided) if is_low else np.zeros_like(decided)
        # Errors swell the large deviations, so start from a low quantile.
        usual = np.quantile(
            np.abs(decided - self._centre).ravel()[:: 1 + decided.size // 4099], 0.3
        )
        self.update(self._centre, np.full_like(decided, 2.5 * usual))

    def update(self, centre: Floats, scale: Floats) -> None:
        assert self.heard
        quantiser, llrs = self.heard.quantiser, self.heard.llrs
        scale = np.maximum(scale, 0.5 * quantiser.step + 1e-3)
        mean, deviation = _core.posterior_means(
            llrs.reshape(centre.size, quantiser.bits), quantiser.values, centre, scale
        )
        self._set(mean.reshape(centre.shape))
        self.deviation = deviation.reshape(centre.shape)
        self.nearby_deviation = _sum_of_neighbours(self.deviation)

    def _set(self, mean: Floats) -> None:
        self.mean, self.shifts = mean, filters.window(mean, "wrap", 2)


def estimate_level(
    low: HeardBand | Floats, details: Sequence[HeardBand], finer_levels: int
) -> list[Floats]:
    """The low band, estimated too if it is given as heard, and the three detail bands."""
    bands = [_Band(low, True), *(_Band(band, False) for band in details)]
    for _ in range(_ROUNDS[min(finer_levels, len(_ROUNDS) - 1)]):
        for band in bands:
            if band.heard and band.heard.quantiser.bits:
                others = [other for other in bands if other is not band]
                scale = _local_scale(band, others)
                band.update(
                    _predict(band, others, scale, band is bands[0]), _SCALE_PER_DEVIATION * scale
                )
    return [band.mean for band in bands]


def _sum_of_neighbours(plane: Floats) -> Floats:
    padded = np.pad(plane, 1, "wrap")
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    return rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:] - plane


def _local_scale(band: _Band, others: Sequence[_Band]) -> Floats:
    assert band.deviation is not None
    usual = band.deviation.mean()
    scale, weight = band.nearby_deviation + 0.5 * usual, 8.5
    for other in others:
        if other.deviation is not None and (its_usual := other.deviation.mean()) > 0:
            scale += (other.deviation + 0.25 * other.nearby_deviation) * (usual / its_usual)
            weight += 3
    return scale / weight


def _predict(band: _Band, others: Sequence[_Band], scale: Floats, is_low: bool) -> Floats:
    """Least squares on a grid of samples, each weighed down by how erratic its surroundings are."""
    if band.mean.size < _LEAST_SAMPLES or min(band.mean.shape) < 3:
        return filters.median(band.mean) if is_low else np.zeros_like(band.mean)
    features = [band.shifts[i] for i in (*_NEAR, *_FAR)]
    features += [other.shifts[i] for other in others for i in (*_NEAR, _SELF)]
    features += [] if is_low else [others[0].shifts[i] for i in _FAR]
    grid = tuple(slice(None, None, max(side // _FIT_SIDE, 1)) for side in scale.shape)
    weights = 1 / (scale[grid].ravel() + 0.5 * scale.mean() + 1e-3)
    samples = np.array([feature[grid] for feature in (*features, band.mean)], float).reshape(
        len(features) + 1, -1
    )
    samples *= weights
    products = samples @ samples.T
    gains = np.linalg.solve(products[:-1, :-1] + 10 * np.eye(len(features)), products[:-1, -1])
    centre, term = np.zeros_like(scale), np.empty_like(scale)
    for gain, feature in zip(gains.astype(np.float32), features, strict=True):
        centre += np.multiply(feature, gain, out=term)
    return centre

"""Minimum mean squared error estimates of wavelet coefficients, with priors fitted to what came.

An estimate is the sum of v P(v | LLRs) over the quantiser's values v, which is softbit source
decoding (Fingscheidt and Vary, 2001). Each coefficient's prior is a Student-t. Its centre is a
linear prediction from the neighbours in all four bands of its level and the three below. Its scale
follows how badly those neighbours were predicted.
"""

from collections.abc import Sequence

import numpy as np

from jscd import _core
from jscd.arrays import Coefficients, Floats
from jscd.recovery import filters
from jscd.source.scalar import HeardBand, Transform

_ROUNDS = (2, 3, 4)  # from the finest level; with more, a band starts to confirm its own errors
_FIT_SIDE = 56
_LEAST_SAMPLES = 512
_FAR = (2, 10, 14, 22)  # in a 5x5 window: two steps straight up, left, right and down
_NEAR = (6, 7, 8, 11, 13, 16, 17, 18)
_SELF = 12
# This and the shares below were set by trial; `python -m benchmarks.constants` varies this one.
_SCALE_PER_DEVIATION = 0.68
_CERTAIN = 12  # nats on every bit, beyond which no prior could change a decision


class _Known:
    """A band that needs no estimate: the low band of a finer level, or one heard without doubt."""

    def __init__(self, mean: Coefficients) -> None:
        self.mean, self._shifts = mean, list[Coefficients]()

    @property
    def shifts(self) -> list[Coefficients]:
        """The band moved to each place of a 5x5 window. Only a doubtful neighbour asks for it."""
        self._shifts = self._shifts or filters.window(self.mean, "wrap", 2)
        return self._shifts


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

    def plain_guess(self) -> Coefficients:
        return filters.median(self.mean) if self.is_low else np.zeros_like(self.mean)

    def update(self, centre: Coefficients, scale: Floats) -> None:
        scale = np.maximum(scale, 0.5 * self._quantiser.step + 1e-3)
        mean, deviation = _core.posterior_means(self._ones, self._quantiser.values, centre, scale)
        super().__init__(mean.reshape(centre.shape))
        self.deviation = deviation.reshape(centre.shape)
        self.nearby_deviation = _sum_of_neighbours(self.deviation)


def estimate(
    heard: Sequence[HeardBand], transform: Transform, shape: tuple[int, int]
) -> Coefficients:
    """One plane of pixels. From the coarsest level on, each gives the next its low band."""
    low = _start(heard[0], is_low=True)
    details = [_start(band, is_low=False) for band in heard[1:]]
    for finer_levels in reversed(range(transform.levels)):
        bands, details = [low, *details[:3]], details[3:]
        _refine(bands, details[:3], _ROUNDS[min(finer_levels, len(_ROUNDS) - 1)])
        above = details[0].mean.shape if details else shape
        low = _Known(transform.merge(low.mean, [band.mean for band in bands[1:]], above))
    return low.mean


def _refine(bands: Sequence[_Known], children: Sequence[_Known], rounds: int) -> None:
    if not any(isinstance(band, _Doubtful) for band in bands):
        return
    shape = bands[0].mean.shape
    below = [view for child in children for view in _under(child.mean, shape, 4)]
    unrest = [c.deviation + c.nearby_deviation for c in children if isinstance(c, _Doubtful)]
    unrest_below = np.sum(_under(np.sum(unrest, axis=0), shape, 2), axis=0) if unrest else None
    # The priors start wide, so that early mistakes are not set in stone.
    for caution in np.linspace(2, 1, rounds).tolist():
        for band in bands:
            if not isinstance(band, _Doubtful):
                continue
            others = [other for other in bands if other is not band]
            scale = _local_scale(band, others)
            if unrest_below is not None:
                scale = _blend(scale, unrest_below, 0.4)
            centre = _predict(band, others, below, scale)
            if not band.is_low:  # a large prediction is also a less exact one
                scale = _blend(scale, np.abs(centre), 0.1)
            band.update(centre, caution * _SCALE_PER_DEVIATION * scale)


def _under(child: Coefficients, shape: tuple[int, ...], side: int) -> list[Coefficients]:
    """The finer band's `side` by `side` coefficients that lie under each one of this level."""
    padded = np.pad(child, (side // 2 - 1, side), "wrap")
    rows, cols = shape
    return [
        np.ascontiguousarray(padded[top : top + 2 * rows : 2, left : left + 2 * cols : 2])
        for top in range(side)
        for left in range(side)
    ]


def _blend(scale: Floats, sign_of_unrest: Floats, share: float) -> Floats:
    gain = float(share * scale.mean() / (sign_of_unrest.mean() + 1e-6))
    return (1 - share) * scale + gain * sign_of_unrest


def _start(band: HeardBand, is_low: bool) -> _Known:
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
    further = (_sum_of_neighbours(band.nearby_deviation) - 8 * band.deviation) / 56
    return 0.6 / weight * scale + 0.4 * further


def _predict(
    band: _Doubtful, others: Sequence[_Known], below: list[Coefficients], scale: Floats
) -> Coefficients:
    """Least squares on a grid of samples, each weighed down by how erratic its surroundings are."""
    if band.mean.size < _LEAST_SAMPLES or min(band.mean.shape) < 3:
        return band.plain_guess()
    features = [band.shifts[i] for i in (*_NEAR, *_FAR)] + below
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

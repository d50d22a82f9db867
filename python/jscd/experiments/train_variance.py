"""Fit the variance model to pictures.

A value r that is sent as if its variance were v costs r^2 / sqrt(v) + sqrt(v) in error and power
together, so that is the loss. It is least at v = E[r^2].
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from jscd import _core
from jscd.arrays import Bytes, Floats, Picture
from jscd.experiments.views import random_view
from jscd.pictures import Geometry
from jscd.source import compressed, variances
from jscd.source.model import shipped_model
from jscd.source.variances import VarianceModel

_VIEWS, _EXAMPLES_A_VIEW = 1200, 8000
_STEPS, _BATCH, _RATE = 60_000, 1024, 4e-3
_MOMENTA = 0.9, 0.999


def train_variance(
    pictures: Sequence[Picture],
    seed: int = 0,
    scale: float = 1.0,
    progress: Callable[[Iterable], Iterable] = iter,
) -> VarianceModel:
    """By Adam (Kingma and Ba, 2015). `scale` multiplies the examples, the time and the memory."""
    rng, steps = np.random.default_rng(seed), max(round(_STEPS * scale), 1)
    views = progress(range(max(round(_VIEWS * scale), 1)))
    examples = [_examples(random_view(pictures[n % len(pictures)], rng), rng) for n in views]
    features, squares = (np.concatenate(part) for part in zip(*examples, strict=True))
    layers = [
        rng.normal(0, 0.5 / shape[1] ** 0.5, shape).astype(np.float32)
        for shape in variances.LAYER_SHAPES
    ]
    means, spreads = ([np.zeros_like(layer) for layer in layers] for _ in _MOMENTA)
    for step in progress(range(steps)):
        batch = rng.integers(squares.size, size=_BATCH)
        slopes = _slopes(layers, features[batch], squares[batch])
        rate = _RATE * (1 - step / steps) * (1 - _MOMENTA[1] ** (step + 1)) ** 0.5
        for layer, slope, mean, spread in zip(layers, slopes, means, spreads, strict=True):
            mean += (1 - _MOMENTA[0]) * (slope - mean)
            spread += (1 - _MOMENTA[1]) * (slope**2 - spread)
            layer -= rate * mean / (np.sqrt(spread) + 1e-9)
            layer.clip(-variances.MOST_WEIGHT, variances.MOST_WEIGHT, out=layer)
    return VarianceModel.rounded(layers)


def _examples(view: Picture, rng: np.random.Generator) -> tuple[Bytes, Floats]:
    """Features, and squared remainders in thresholds, after a base of a random length."""
    geometry, encoder = Geometry.of(view), compressed.Encoder(view, shipped_model())
    coefficients = encoder.coefficients
    count = int(geometry.pixels * 2 ** rng.uniform(-8, -3.5)) + 8
    stream = encoder.encode(count, *encoder.ending(count))
    prefix = compressed.read_prefix(
        stream.data, geometry, stream.planes, stream.step, encoder.model
    )
    features = _core.variance_features(prefix.knowledge, prefix.threshold_code)
    taken = rng.integers(coefficients.size, size=_EXAMPLES_A_VIEW)
    remainders = (coefficients - prefix.coefficients).ravel()[taken] / np.float32(prefix.threshold)
    return features[:, taken].T, remainders**2


def _slopes(layers: list[np.ndarray], features: Bytes, squares: Floats) -> list[np.ndarray]:
    """Of the mean loss, by each weight."""
    inputs, sums = [], features / np.float32(variances.FEATURE_UNIT)
    for layer in layers:
        inputs.append(sums.clip(0, variances.MOST_ACTIVITY))
        sums = inputs[-1] @ layer[:, 1:].T + layer[:, 0]
    deviations = np.exp2(sums.clip(-14, 4))
    errors = (deviations - squares[:, None] / deviations).clip(-30, 30) / squares.size
    slopes = []
    for layer, given in zip(layers[::-1], inputs[::-1], strict=True):
        slopes.append(np.column_stack([errors.sum(axis=0), errors.T @ given]))
        errors = errors @ layer[:, 1:] * ((given > 0) & (given < variances.MOST_ACTIVITY))
    return slopes[::-1]

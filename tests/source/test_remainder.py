"""The variance model and the kernels of the analog remainder."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats

import jscd
from helpers import same
from jscd import _core
from jscd.experiments.train_variance import train_variance
from jscd.pictures import Geometry
from jscd.source import compressed, remainder, variances, wavelet
from jscd.source.model import shipped_model


def base_of(picture, count):
    coefficients = wavelet.analyse(picture)
    stream = compressed.Encoder(picture, shipped_model()).encode(count, 20)
    prefix = compressed.read_prefix(
        stream.data, Geometry.of(picture), stream.planes, 20, shipped_model()
    )
    return prefix, coefficients - prefix.coefficients


def loss(model, prefix, left):
    """Against one variance for all, so that it is under 1 if the model knows anything."""
    deviations = np.sqrt(variances.variances_of(prefix.threshold))[model.classes(prefix)]
    return np.mean(left**2 / deviations + deviations) / (2 * left.std())


@pytest.mark.parametrize("shape", [(1, 1), (1, 90), (67, 1), (45, 131), (256, 256)])
def test_the_network_is_the_one_that_the_format_describes(shape, colour, on_every_vector_path):
    prefix, _ = base_of(colour[: shape[0], : shape[1]], 300)
    model = variances.shipped_variance_model()
    weights = np.frombuffer(model.weights, "<i2").astype(int)
    inputs = (
        _core.variance_features(prefix.knowledge, prefix.threshold_code)[:, ::7].astype(int) << 7
    )
    for units, width in variances.LAYER_SHAPES:
        layer, weights = weights[: units * width].reshape(units, width), weights[units * width :]
        sums = layer[:, :1]
        for column, row in zip(layer.T[1:], inputs, strict=True):
            sums = (sums + (column[:, None] * row >> 16)).clip(-32768, 32767)
        inputs = sums.clip(0, 4095) << 3
    results = on_every_vector_path(lambda: model.classes(prefix))
    assert same(results) and np.array_equal(
        results[0].ravel()[::7], ((sums[0] >> 5) + 208).clip(0, 255)
    )


def test_the_shipped_model_is_calibrated_and_training_learns(colour):
    prefix, left = base_of(colour, 2000)
    shipped = variances.shipped_variance_model()
    predicted = variances.variances_of(prefix.threshold)[shipped.classes(prefix)]
    assert 0.6 < np.sum(left**2) / predicted.sum() < 1.6
    trained = train_variance([colour[::-1]], scale=0.01)
    assert loss(shipped, prefix, left) < 0.8 and loss(trained, prefix, left) < 0.85


@given(st.lists(st.integers(0, 255), min_size=1, max_size=300), st.floats(0, 1))
def test_ranking_is_a_stable_sort(classes, share):
    count = int(share * len(classes))
    expected = np.argsort(-np.array(classes), kind="stable")[:count]
    assert np.array_equal(_core.rank(np.uint8(classes), count), expected)


def test_mixing_is_hadamards_with_signs():
    columns = np.eye(256 + 16 + 1, dtype=np.float32)
    for column in columns:
        _core.mix(column, False)
    blocks = linalg.block_diag(*(linalg.hadamard(n) / n**0.5 for n in (256, 16, 1)))
    assert np.allclose(np.abs(columns @ blocks), np.eye(273), atol=1e-6)


def test_mixing_takes_the_tails_off_and_can_be_undone(rng):
    values = rng.laplace(size=50_001).astype(np.float32) ** 3
    mixed = values.copy()
    _core.mix(mixed, False)
    assert stats.kurtosis(mixed) < stats.kurtosis(values) / 50
    _core.mix(mixed, True)
    assert np.allclose(mixed, values, atol=1e-3)


@pytest.mark.parametrize("snr", [0.3, 3, 30])
def test_the_error_of_gaussians_is_wieners(snr, rng):
    left = rng.standard_normal((1, 200, 250), np.float32)
    ranking = remainder.Ranking(np.full(left.shape, _core.UNIT_CLASS, np.uint8), 3.0, left.size)
    ((scale, values),) = ranking.send(left, [part := slice(0, left.size)], 1.0)
    power, precision = np.mean(values**2), np.full(left.size, snr, np.float32)
    evidence = 2 * (snr * values + snr**0.5 * rng.standard_normal(left.size, np.float32))
    estimate = np.zeros_like(left)
    before, after = ranking.estimate(estimate, part, scale, jscd.Soft(evidence, precision))
    assert 0.9 < power <= 1
    assert np.mean((left - estimate) ** 2) == pytest.approx(1 / (1 + power * snr), rel=0.03)
    assert after / before == pytest.approx(1 / (1 + power * snr), rel=0.06)

import itertools
import math

import numpy as np
import pytest
from benchmarks.ldpc_efficiency import arrives
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from jscd import _core
from jscd.channels import Soft, constellations
from jscd.fec import shaping
from jscd.schemes.layer_sizes import Sizes
from jscd.schemes.layers import Layer


def orders(counts):
    return math.prod(map(math.comb, itertools.accumulate(counts), counts))


@settings(deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 700), min_size=1, max_size=8), st.sampled_from([0, 255, None]))
def test_the_matcher_keeps_its_composition_and_nearly_all_that_it_could_carry(counts, byte):
    size = _core.matcher_capacity(counts)
    assert 0 <= math.log2(orders(counts)) - 8 * size < 9.01
    rng = np.random.default_rng(counts)
    data = rng.integers(0, 256, size, np.uint8) if byte is None else np.full(size, byte, np.uint8)
    levels = _core.match(counts, data)
    assert np.bincount(levels, minlength=len(counts)).tolist() == counts
    assert np.array_equal(_core.unmatch(counts, levels, size), data)


def test_levels_of_another_composition_give_nothing():
    for levels in [0] * 30, [0, 1] * 14, [0, 7] * 15:
        assert not _core.unmatch([15, 15], np.array(levels, np.uint8), 3).size


@pytest.mark.parametrize(("bits", "shape"), [(2, 50), (3, 130), (4, 220)])
def test_llrs_are_those_of_bayes_rule(bits, shape, rng):
    steps = np.arange(2**bits)
    levels = 2.0 * steps + 1 - 2**bits
    chances = special.softmax(levels**2 / 8 * np.log(shape / 256))
    levels /= (chances @ levels**2) ** 0.5
    heard = rng.normal(size=50)
    fits = np.log(chances) - 4 * (heard[:, None] - levels) ** 2 / 2
    llrs = constellations.demap(Soft(8 * heard, np.full(50, 4.0)), bits, shape)
    for row, bit in zip(llrs, range(bits)[::-1], strict=True):
        ones = (steps ^ steps >> 1) >> bit & 1 == 1
        expected = special.logsumexp(fits[:, ones], 1) - special.logsumexp(fits[:, ~ones], 1)
        assert np.allclose(row, expected, atol=1e-3)


@pytest.mark.parametrize("byte", [0, 255, None])
@pytest.mark.parametrize(
    "layer",
    [
        Layer(50, 999, 1, 1),
        Layer(900, 8000, 2, 50),
        Layer(8, 3000, 3, 130),
        Layer(99_000, 2**18 + 9, 4, 220),
    ],
    ids=str,
)
def test_any_bytes_cross_at_unit_power(layer, byte, rng):
    data = rng.integers(0, 256, layer.bytes, np.uint8)
    data = data if byte is None else np.full_like(data, byte)
    values = layer.encode(data)
    assert 0.99 < np.mean(values.astype(float) ** 2) <= 1 + 1e-6
    assert np.array_equal(layer.decode(Soft(2e3 * values, np.full_like(values, 1e3))), data)


@pytest.mark.parametrize("snr", [2, 4, 5.5, 6.5, 7, 10, 13, 19])
def test_a_long_layer_carries_most_of_shannons_capacity_with_a_margin(snr):
    sizes, values = Sizes("awgn", snr - 10 * math.log10(2), "64qam", may_shape=True), 147_000
    layer = sizes.filling(values, sizes.bytes_in(values))
    least = 0.89 if snr < 4 else 0.91  # the code is further from capacity at low rates
    assert least < 8 * layer.bytes / (values / 2 * math.log2(1 + 10 ** (snr / 10))) < 1
    assert all(arrives(layer, "awgn", sizes.snr - 0.04, seed) for seed in range(3))
    assert not arrives(layer, "awgn", sizes.snr - 0.6, 0)


@pytest.mark.parametrize(("channel", "count"), [("awgn", 600), ("awgn", 3000), ("rayleigh", 3000)])
def test_short_layers_arrive_as_planned(channel, count):
    layer = Sizes(channel, 11, "64qam", may_shape=True).layer_for(count)
    assert layer.shape and all(arrives(layer, channel, 11, seed) for seed in range(25))


@settings(deadline=None, derandomize=True)
@given(st.integers(0, 400), st.integers(0, 900), st.integers(8, 2200))
def test_no_numbers_in_a_header_crash_the_decoder(count, values, mapping):
    if (layer := Layer.named(count, values, mapping)).is_code():
        assert layer.bits in shaping.BITS
        for evidence in np.ones(values, np.float32), np.full(values, -99, np.float32):
            assert layer.decode(Soft(evidence, np.ones_like(evidence))).size in (0, count)

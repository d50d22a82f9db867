import numpy as np
import pytest
from scipy import ndimage, stats

from jscd import _core
from jscd.recovery import filters
from jscd.source.scalar import HeardBand, Quantiser
from jscd.source.vq import shipped_codebook

RING = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]])


def word_bits(bits):
    return np.arange(2**bits)[:, None] >> np.arange(bits)[::-1] & 1


@pytest.mark.parametrize("shape", [(1, 1), (2, 9), (31, 20)])
def test_baselines_match_scipy(shape, rng):
    plane = rng.integers(0, 256, shape, np.uint8)
    assert (filters.median(plane) == ndimage.median_filter(plane, 3, mode="nearest")).all()
    assert np.allclose(
        filters.mean(plane), ndimage.uniform_filter(plane * 1.0, 3, mode="nearest"), atol=1e-3
    )


def test_the_nonlinear_filter_clamps_to_the_inner_six_neighbours(rng):
    plane = rng.normal(size=(20, 17)).astype(np.float32)
    low, high = (ndimage.rank_filter(plane, rank, footprint=RING, mode="wrap") for rank in (1, 6))
    assert (filters.clamp_outliers(plane) == plane.clip(low, high)).all()


def test_bit_correction_undoes_a_flipped_top_bit():
    ramp = np.add.outer(np.arange(9), np.arange(9)).astype(np.float32)
    quantiser = Quantiser(8, 0, 1024)
    llrs = 2.0 * quantiser.encode(ramp).reshape(9, 9, 8) - 1
    clean = HeardBand(quantiser, llrs.copy()).decided()
    llrs[4, 4, 0] *= -1
    assert HeardBand(quantiser, llrs).decided()[4, 4] > 200
    assert filters.correct_bits(HeardBand(quantiser, llrs))[4, 4] == clean[4, 4]


def test_the_switching_median_replaces_only_from_its_threshold():
    indices = np.full((5, 9), 100, np.uint8)
    indices[2, 2], indices[2, 6] = 159, 160
    assert filters.switching_median(indices)[2, [2, 6]].tolist() == [159, 100]
    assert (filters.switching_median(indices, None) == 100).all()


@pytest.mark.parametrize("bits", [1, 3, 8, 10])
def test_posterior_means_match_brute_force(bits, rng, on_every_vector_path):
    ones, values = rng.uniform(0.05, 0.95, (37, bits)), Quantiser(bits, -400, 300).values
    centres, scales = rng.normal(0, 30, 37), rng.uniform(2, 20, 37)
    weights = np.where(word_bits(bits), ones[:, None], 1 - ones[:, None]).prod(axis=2)
    weights *= stats.t.pdf(values, 3, centres[:, None], scales[:, None])
    for means in on_every_vector_path(
        lambda: _core.posterior_means(ones, values, centres, scales)[0]
    ):
        assert np.allclose(means, weights @ values / weights.sum(axis=1), atol=0.01)


def test_belief_propagation_matches_the_exact_answer_on_a_chain(rng):
    book = shipped_codebook()
    (prior, affinities), llrs = book.statistics, np.zeros((1, 3, 8))
    llrs[0, [0, 2]] = 20 * (2 * word_bits(8)[[100, 110]] - 1)
    llrs[0, 1] = rng.normal(0, 3, 8)
    exact = prior * np.exp(word_bits(8) @ llrs[0, 1]) * affinities[0, 100] * affinities[1, 110]
    estimate = _core.expected_blocks(llrs, book.codewords, prior, affinities, 2)[0]
    assert np.allclose(estimate[1], exact @ book.codewords / exact.sum(), atol=1.5)
    assert (estimate[0] == book.codewords[100]).all()

import numpy as np
from benchmarks.air import noise
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from helpers import same
from jscd.carriers.resampler import Resampler, low_pass


@given(up=st.integers(1, 7), down=st.integers(1, 7), cut=st.integers(0, 300))
def test_it_agrees_with_scipy_however_the_input_is_cut(up, down, cut):
    samples, taps = noise(300, np.random.default_rng(0)), np.hanning(9 * up + 1)
    resampler = Resampler(lambda t: np.interp(t * up, np.arange(taps.size), taps), 9, down / up, up)
    ours = np.concatenate([*map(resampler.feed, np.split(samples, [cut])), resampler.finish()])
    theirs = signal.upfirdn(taps, samples, up, down)
    assert ours.size >= theirs.size and np.allclose(ours[: theirs.size], theirs, atol=1e-5)


def test_every_vector_path_gives_the_same_samples(on_every_vector_path, rng):
    samples = noise(9999, rng)
    assert same(on_every_vector_path(lambda: low_pass(0.1, 99, 3.65, 32).feed(samples)))

import numpy as np
import pytest
from benchmarks.air import Air, baseband, noise

from jscd import _core
from jscd.carriers.single.cleaning import clean

SENT = baseband(2.0 * np.random.default_rng(0).integers(0, 2, 14_000) - 1)


def is_notched(air, seed):
    heard = air(SENT, seed)[:16384]
    level = np.mean(np.abs(heard) ** 2)
    return not np.allclose(clean(heard.copy())[0] * level**0.5, heard, atol=1e-3 * level**0.5)


@pytest.mark.parametrize("lead", [0, 4000])
def test_a_steady_carrier_is_notched(lead):
    assert all(is_notched(Air(2, sps=2, dc=0, lead=lead, carrier=1), seed) for seed in range(5))


def test_bursts_in_half_of_a_frame_are_seldom_taken_for_a_carrier():
    air = Air(2, sps=2, dc=0, lead=0, bursts=0.5)
    assert sum(is_notched(air, seed) for seed in range(40)) <= 4


@pytest.mark.parametrize("place", [0, 1, 300, 1023])
def test_a_tone_is_found_in_its_own_bin(place, rng):
    samples = noise(9000, rng) + np.exp(2j * np.pi * place / 1024 * np.arange(9000)) / 2
    tones = _core.steady_tones(samples)
    assert place in tones and set((tones - place + 1) % 1024) <= {0, 1, 2}

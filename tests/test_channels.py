import math

import numpy as np
import pytest

from jscd import Channel, InputError
from jscd.channels import CHANNELS, information

ONES = np.ones(400_000, np.float32)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("awgn", math.erfc(1) / 2),
        ("rayleigh", (1 - 0.5**0.5) / 2),
        ("bsc", 0.05),
        ("erasure", 0.05),
    ],
)
def test_error_rates_match_theory(kind, expected):
    assert np.mean(Channel(kind, 0, 0.05)(ONES) <= 0) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("kind", [kind for kind in CHANNELS if kind != "erasure"])
def test_llrs_are_true(kind):
    llrs = Channel(kind, -2, 0.1)(-ONES)
    assert np.mean(llrs > 0) == pytest.approx(np.mean(1 / (1 + np.exp(np.abs(llrs)))), rel=0.02)


@pytest.mark.parametrize(
    ("kind", "period", "lengths"),
    [("fast-fades", 20, {1, 2}), ("slow-fades", 500, {*range(10, 16)})],
)
def test_fades_are_the_papers(kind, period, lengths):
    faded = Channel(kind, 40)(ONES) < 4000
    assert set(faded.reshape(-1, period).sum(axis=1)) == lengths


@pytest.mark.parametrize("kind", CHANNELS)
def test_noise_follows_the_seed_however_the_stream_is_cut(kind):
    whole, channel = Channel(kind, seed=3)(ONES), Channel(kind, seed=3)
    assert (
        np.concatenate([channel(part) for part in np.split(ONES, [1, 777, 50_000])]) == whole
    ).all()
    assert (Channel(kind, seed=4)(ONES) != whole).any()


@pytest.mark.parametrize("kind", ["awgn", "rayleigh"])
def test_capacity_matches_simulation(kind):
    simulated = 1 - np.logaddexp(0, -Channel(kind, -3)(ONES)).mean() / np.log(2)
    assert information(kind, -3)[0] == pytest.approx(simulated, abs=0.004)


@pytest.mark.parametrize(
    "settings", [{"kind": "fog"}, {"snr": math.nan}, {"kind": "bsc", "ber": 0.6}, {"seed": -1}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError, match="must be"):
        Channel(**settings)


def test_one_channel_has_the_same_snr_for_real_and_complex_symbols_in_turn():
    channel = Channel("awgn", 0)
    for _ in range(2):
        assert channel(ONES[:5000]).mean() == pytest.approx(4, abs=0.15)
        assert (channel(ONES[:5000].astype(np.complex64)).precision == 1).all()


def test_a_channel_takes_only_a_row():
    with pytest.raises(InputError, match="one row"):
        Channel()(np.ones((3, 4)))

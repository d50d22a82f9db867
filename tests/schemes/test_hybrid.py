"""The hybrid scheme, on complex symbols."""

import dataclasses

import numpy as np
import pytest
from benchmarks.air import noise
from hypothesis import given
from hypothesis import strategies as st

import jscd
from jscd.arrays import to_values
from jscd.schemes import weaving
from jscd.source.variances import VarianceModel, shipped_variance_model


def heard_at(snr, symbols, seed=0):
    return symbols + noise(symbols.size, np.random.default_rng(seed)) * np.float32(
        10 ** (-snr / 20)
    )


def quality(picture, heard, *decoder):
    return jscd.psnr(picture, jscd.decode(heard, *decoder).picture)


@pytest.fixture(scope="module")
def sent(colour):
    return jscd.encode(colour, "hybrid", symbols=40000)


def test_it_keeps_to_its_symbols_and_their_energy(sent):
    assert sent.dtype == np.complex64 and 39500 < sent.size <= 40000
    assert 0.98 < np.mean(np.abs(sent) ** 2) <= 1.00001


def test_every_step_in_snr_gains_a_little(sent, colour):
    receptions = [jscd.decode(heard_at(snr, sent)) for snr in np.arange(-5, 20, 2)]
    steps = np.diff([jscd.psnr(colour, r.picture) for r in receptions])
    assert steps.min() > 0.3 and steps.max() < 1.7
    assert np.diff([r.status["progress"] for r in receptions]).min() > 0


def test_it_beats_the_default_stream_under_and_over_its_design(sent, colour):
    layered = jscd.encode(colour, symbols=40000)
    for snr, gain in (-4, 2), (10, 2):
        theirs = quality(colour, jscd.Channel(snr=snr)(layered))
        assert quality(colour, heard_at(snr, sent)) > theirs + gain


def test_the_base_is_the_same_at_any_snr(sent, colour):
    low, high = (quality(colour, heard_at(snr, sent), "base") for snr in (-5, 30))
    assert low == high < quality(colour, heard_at(-5, sent))


def test_two_passes_are_worth_three_decibels(sent, colour):
    weak, strong = jscd.Channel(snr=2, seed=1), jscd.Channel(snr=5.01)
    gains = [
        quality(colour, weak(sent) + weak(sent)) - quality(colour, strong(sent)) for _ in range(6)
    ]
    assert np.mean(gains) == pytest.approx(0, abs=0.1)


def test_more_of_the_stream_gives_a_better_picture_from_either_end(sent, colour):
    heard, ends = heard_at(10, sent), (16000, 24000, 32000, 40000)
    early = [quality(colour, heard[:end]) for end in ends]
    late = [quality(colour, heard * (np.arange(heard.size) >= 40000 - end)) for end in ends]
    assert np.diff(early).min() > 0.5 and np.allclose(early, late, atol=0.3)


def test_the_noise_level_that_it_finds_is_as_good_as_the_true_one(sent, colour):
    told = jscd.Channel(snr=8)(sent)
    assert quality(colour, told.evidence) == pytest.approx(quality(colour, told), abs=0.03)


@pytest.mark.parametrize("gain", [1e-6, 300, -1, 1j, 1 + 1j, np.exp(0.1j), np.exp(-2j)])
@pytest.mark.parametrize("delay", [0, 3, -5])
def test_gain_phase_and_a_small_delay_do_not_matter(gain, delay, sent, colour):
    heard = heard_at(12, sent)
    moved = np.roll(heard, delay) * np.complex64(gain)
    assert quality(colour, moved) == pytest.approx(quality(colour, heard), abs=0.15)


@pytest.mark.parametrize("junk", [np.nan, np.inf, -3e38, 1e4, complex(0, np.nan)])
def test_wild_values_cost_what_erasures_do(junk, sent, colour, rng):
    heard, places = heard_at(10, sent), rng.integers(0, sent.size, 400)
    heard[places] = 0
    erased = quality(colour, heard)
    heard[places] = junk
    assert quality(colour, heard) > erased - 0.1


@pytest.mark.parametrize("floor", [-12, -8, 0, 10, 22])
@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
def test_a_picture_arrives_at_the_floor(floor, channel, grey):
    plan = {"floor_snr": floor, "design_channel": channel}
    symbols = jscd.encode(grey, "hybrid", symbols=30000, **plan)
    for seed in range(3):
        assert (
            quality(grey, jscd.Channel(channel, floor, seed=seed)(symbols))
            > jscd.psnr(grey, None) + 3
        )


@given(
    st.integers(1, 70), st.integers(1, 70), st.booleans(), st.integers(3000, 9000), st.booleans()
)
def test_any_size_goes_through(colour, width, height, is_grey, symbols, is_flat):
    picture = colour[60 : 60 + height, 90 : 90 + width] // (255 if is_flat else 1)
    picture = picture[..., 0] if is_grey else picture
    stream = jscd.encode(picture, "hybrid", symbols=symbols)
    assert stream.size <= symbols and np.mean(np.abs(stream) ** 2) <= 1.00001
    base, whole = (quality(picture, stream, name) for name in ("base", "wiener"))
    assert whole >= base > 13


def test_a_picture_that_fits_its_base_is_exact_and_final(colour):
    received = jscd.decode(heard_at(-4, jscd.encode(colour[:8, :8], "hybrid")))
    assert received.status["final"] and jscd.psnr(colour[:8, :8], received.picture) > 55


def test_too_few_symbols_are_refused_with_the_number_needed(colour):
    with pytest.raises(jscd.InputError, match=r"room for 500 symbols, .* at least \d{4}:"):
        jscd.encode(colour, "hybrid", symbols=500)


@given(st.integers(0, 8), st.integers(0, 2**34) | st.integers(0, 40))
def test_a_forged_parameter_gives_a_picture_or_a_plain_error(colour, index, value):
    header, payload = weaving.read_header(jscd.encode(colour[:40, :40], "hybrid", symbols=5000))
    numbers = (*header.parameters[:index], value, *header.parameters[index + 1 :])
    forged = weaving.insert_header(
        dataclasses.replace(header, parameters=numbers), payload.evidence / (2 * payload.precision)
    )
    try:
        assert jscd.decode(forged).picture.shape == (40, 40, 3)
    except (jscd.InputError, jscd.NoPictureError) as error:
        assert "\n" not in str(error)


def test_a_variance_model_of_your_own_is_asked_for(grey):
    mine = VarianceModel(shipped_variance_model().weights[:-2] + bytes(2))
    symbols = jscd.encode(grey, "hybrid", variance_model=mine)
    with pytest.raises(jscd.InputError, match="--variance-model"):
        jscd.decode(symbols)
    assert jscd.psnr(grey, jscd.decode(symbols, variance_model=mine).picture) > 35


@pytest.mark.parametrize("kind", ["awgn", "rayleigh", "slow-fades", "erasure"])
def test_a_channels_precision_is_true_for_complex_symbols(kind, rng):
    symbols = noise(100_000, rng)
    soft = jscd.Channel(kind, snr=7, ber=0.2)(symbols)
    heard = soft.precision > 0
    errors = soft.evidence[heard] / (2 * soft.precision[heard]) - to_values(symbols)[heard]
    expected = 0 if kind == "erasure" else 1
    assert np.mean(errors**2 * soft.precision[heard]) == pytest.approx(expected, abs=0.02)
    assert np.array_equal(soft.precision[::2], soft.precision[1::2])
    if kind in ("awgn", "rayleigh"):
        assert soft.precision.mean() == pytest.approx(10**0.7, rel=0.02)


def test_a_base_that_is_remembered_gives_what_a_new_one_does(colour, grey):
    weak, strong, other = (
        jscd.Channel(snr=snr)(jscd.encode(picture, "hybrid"))
        for picture, snr in ((colour, 0), (colour, 9), (grey, 0))
    )
    pictures = [jscd.decode(heard).picture for heard in (other, strong, other, weak, strong)]
    assert np.array_equal(pictures[1], pictures[4]) and np.array_equal(pictures[0], pictures[2])

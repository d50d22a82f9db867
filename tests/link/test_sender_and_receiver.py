import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jscd
from helpers import SCHEMES_OF_BITS
from jscd.schemes.registry import SCHEMES

sides = st.integers(1, 40)


@pytest.mark.parametrize("scheme", SCHEMES_OF_BITS)
@given(height=sides, width=sides, in_colour=st.booleans())
def test_any_size_arrives(scheme, colour, height, width, in_colour):
    picture = colour[100 : 100 + height, 100 : 100 + width, slice(None) if in_colour else 1]
    symbols = jscd.encode(picture, scheme, design_snr=6)
    assert set(np.unique(symbols)) == {-1, 1}
    received = jscd.decode(symbols).picture
    assert received.shape == picture.shape and jscd.psnr(picture, received) > (
        14 if scheme == "vq" else 30
    )


@pytest.mark.parametrize("scheme", ["layered", "spiht"])
@given(budget=st.integers(1, 40000), snr=st.sampled_from([-15, -6, 0, 1.5, 12]))
def test_the_budget_is_kept_or_refused(scheme, grey, budget, snr):
    try:
        symbols = jscd.encode(grey[::2, ::2], scheme, symbols=budget, design_snr=snr)
    except jscd.InputError as error:
        assert "raise --symbols" in str(error) and (budget < 6000 or snr < 0)
    else:
        assert symbols.size <= budget and jscd.decode(symbols).status["final"]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("shade", [0, 128, 255])
def test_a_flat_picture_arrives(scheme, shade):
    picture = np.full((1100, 1100) if scheme in ("layered", "spiht") else (60, 50), shade, np.uint8)
    received = jscd.decode(jscd.Channel("awgn", 6)(jscd.encode(picture, scheme))).picture
    assert jscd.psnr(picture, received) > (25 if scheme == "vq" else 45)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_early_end_still_gives_a_picture(scheme, grey):
    symbols = jscd.encode(grey, scheme)
    received = jscd.decode(9 * symbols[: symbols.size * 6 // 10])
    assert (
        0 < received.status["progress"] < 1
        and jscd.psnr(grey, received.picture) > jscd.psnr(grey, None) + 3
    )


@pytest.mark.parametrize("gain", [1e-4, 0.25, 3000])
def test_soft_values_of_any_scale_work(gain, grey):
    llrs = jscd.Channel("awgn", 0.3)(jscd.encode(grey))
    assert jscd.decode(gain * llrs).status["final"]


def test_nan_infinity_and_trailing_values_are_harmless(grey):
    llrs = np.append(6 * jscd.encode(grey), np.ones(9999, np.float32))
    llrs[::31] = np.nan
    llrs[::17] *= np.inf
    assert jscd.decode(llrs).status["final"]


@pytest.mark.parametrize("scheme", ["layered", "spiht"])
@pytest.mark.parametrize(("sign", "delay"), [(-1, 0), (1, 1), (-1, 48), (1, -7)])
def test_a_stream_may_be_upside_down_or_a_little_off(scheme, sign, delay, grey):
    llrs = jscd.Channel(snr=2)(jscd.encode(grey, scheme))
    assert jscd.decode(sign * np.roll(llrs, delay)).status["progress"] > 0.98


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"scheme": "jpeg"}, "scheme must be one of"),
        ({"symbols": 0}, "symbols must be"),
        ({"floor_snr": 1}, "must not be above design-snr"),
        ({"protection": "paper"}, "not an option of the layered scheme"),
        ({"scheme": "spiht", "packet_bits": 3}, "packet-bits"),
        ({"scheme": "scalar", "wavelet": "morl"}, "discrete"),
        ({"scheme": "scalar", "band_bits": "8,8"}, "1, 4 or 10 numbers"),
    ],
)
def test_a_sender_refuses_bad_settings_when_it_is_made(settings, cause):
    with pytest.raises(jscd.InputError, match=cause):
        jscd.Sender(**settings)


@pytest.mark.parametrize(
    "picture", [np.zeros((4, 4)), np.zeros((4, 4, 4), np.uint8), np.zeros((0, 4), np.uint8)]
)
def test_what_is_no_picture_is_refused(picture):
    with pytest.raises(jscd.InputError, match="picture"):
        jscd.encode(picture)


def test_psnr_refuses_floats(grey):
    with pytest.raises(jscd.InputError, match="uint8"):
        jscd.psnr(grey, grey / 255)

import numpy as np
import pytest

import jscd
from jscd.schemes import weaving
from jscd.schemes.header import COMPLEX, SHAPED

PLANS = {
    "layered": {"design_snr": 10, "floor_snr": "design"},
    "hybrid": {"design_snr": 10, "floor_snr": 10},
}


@pytest.mark.parametrize(("scheme", "gain"), [("layered", 0.3), ("hybrid", 0.1)])
def test_shaping_sharpens_the_picture_within_the_same_budget(scheme, gain, grey):
    qualities = []
    for modulation in "auto", "shaped":
        sent = jscd.encode(grey, scheme, symbols=16_000, modulation=modulation, **PLANS[scheme])
        assert sent.size <= 16_000 and np.mean(np.abs(sent) ** 2) <= 1.001
        qualities.append(jscd.psnr(grey, jscd.decode(jscd.Channel("awgn", 10)(sent)).picture))
    assert qualities[1] > qualities[0] + gain


@pytest.mark.parametrize(("snr", "version"), [(-3, COMPLEX), (12, SHAPED)])
def test_only_a_stream_that_is_shaped_needs_a_new_receiver(snr, version, grey):
    sent = jscd.encode(grey, symbols=12_000, modulation="shaped", design_snr=snr, caption="Hello")
    header = weaving.read_header(jscd.Channel("awgn", 20)(sent))[0]
    assert (header.version, header.caption) == (version, "Hello")


def test_fallback_layers_arrive_under_the_design(grey):
    sent = jscd.encode(grey, symbols=24_000, modulation="shaped", design_snr=12, floor_snr=6)
    good = [jscd.decode(jscd.Channel("awgn", snr)(sent)).status["layers_good"] for snr in (6, 12)]
    assert 0 < good[0] < good[1]


def test_a_signal_under_its_floor_says_how_much_is_gathered(grey):
    sent = jscd.encode(grey, symbols=16_000, modulation="shaped", **PLANS["layered"])
    with pytest.raises(jscd.NoPictureError) as caught:
        jscd.decode(jscd.Channel("awgn", 7)(sent))
    assert caught.value.status["gathered"] == pytest.approx(
        np.log(1 + 10**0.7) / np.log(11), abs=0.1
    )


@pytest.mark.parametrize(("carrier", "symbols"), [("single", 24_000), ("voice", 24_000)])
def test_it_crosses_the_air(carrier, symbols, grey):
    plan = {"scheme": "layered", "carrier": carrier, "symbols": symbols, **PLANS["layered"]}
    plain, shaped = (
        jscd.receive(jscd.transmit(grey, modulation=modulation, **plan), carrier=carrier)[-1]
        for modulation in ("auto", "shaped")
    )
    assert jscd.psnr(grey, shaped.picture) > jscd.psnr(grey, plain.picture) + 0.1

import numpy as np
import pytest
from benchmarks.peers import jpeg2000

import jscd
from jscd.channels import information
from jscd.experiments.codecs import opened
from jscd.schemes import weaving


@pytest.fixture(scope="module")
def symbols(colour):
    return jscd.encode(colour, symbols=131072)


def test_each_step_down_gives_a_coarser_picture(colour, symbols):
    received = [jscd.decode(jscd.Channel("awgn", snr)(symbols)) for snr in (-5, -3.5, -2, 0)]
    qualities = [jscd.psnr(colour, each.picture) for each in received]
    assert qualities == sorted(qualities) and 19 < qualities[0] < qualities[-1] - 3
    assert [each.status["final"] for each in received] == [False, False, False, True]
    assert received[0].status["layers_good"] == 1 and received[-1].status["layers_lost"] == 0


def test_with_no_fallback_it_beats_jpeg_2000_at_capacity(colour):
    symbols = jscd.encode(colour, symbols=131072, floor_snr="design")
    bound = opened(jpeg2000(colour, 131072 * information("awgn", 0)[0]), is_grey=False)
    assert jscd.psnr(colour, jscd.decode(jscd.Channel()(symbols)).picture) > jscd.psnr(
        colour, bound
    )


@pytest.mark.parametrize("start", [0, 50_000, 105_000])
def test_it_does_not_matter_which_piece_is_lost(symbols, start):
    llrs = jscd.Channel("awgn", 4)(symbols)
    llrs[start : start + 26_000] = 0
    assert jscd.decode(llrs).status["final"]


def test_two_weak_passes_add_up(symbols):
    channel = jscd.Channel("awgn", -2.8)
    first, second = channel(symbols), channel(symbols)
    assert not jscd.decode(first).status["final"] and jscd.decode(first + second).status["final"]


def test_lost_layers_leave_exactly_the_picture_of_those_before(symbols):
    pictures = [
        jscd.decode(jscd.Channel("awgn", -4.8, seed=seed)(symbols)).picture for seed in range(3)
    ]
    assert all(np.array_equal(picture, pictures[0]) for picture in pictures)


def test_a_decoder_of_another_scheme_is_refused(symbols):
    with pytest.raises(jscd.InputError, match="for a layered stream"):
        jscd.Receiver("sova").decode_payload(*weaving.read_header(symbols))

import numpy as np
import pytest

import jscd
from jscd.recovery.vq import recover
from jscd.schemes import weaving
from jscd.source.vq import shipped_codebook


def qualities(picture, llrs, *decoders):
    return [jscd.psnr(picture, jscd.decode(llrs, decoder).picture) for decoder in decoders]


def test_scalar_decoders_rank_as_published_and_mmse_leads(grey):
    llrs = jscd.Channel("bsc", ber=0.01)(jscd.encode(grey, "scalar"))
    none, median, mean, mohr, mmse = qualities(grey, llrs, "none", "median", "mean", "mohr", "mmse")
    assert none < min(median, mean) and max(median, mean) < mohr < mmse - 4


def test_vq_decoders_rank_as_published_and_mmse_leads(colour):
    llrs = jscd.Channel("bsc", ber=0.05)(jscd.encode(colour, "vq"))
    none, index, both, mmse = qualities(colour, llrs, "none", "index", "index-median", "mmse")
    assert none < index < both < mmse - 2


@pytest.mark.parametrize("scheme", ["scalar", "vq"])
def test_mmse_leaves_a_clean_picture_as_it_is(scheme, colour):
    symbols = jscd.encode(colour, scheme)
    assert np.array_equal(jscd.decode(symbols).picture, jscd.decode(symbols, "none").picture)


@pytest.mark.parametrize("scheme", ["scalar", "vq"])
def test_soft_values_beat_hard_decisions_on_the_code(scheme, grey):
    symbols = jscd.encode(grey, scheme, rcpc_rate="8/16")
    llrs = jscd.Channel("awgn", -2)(symbols)
    soft, none = qualities(grey, llrs, "mmse", "none")
    assert soft > none + 2 and soft > qualities(grey, np.sign(llrs), "mmse")[0] + 2


def test_lost_indices_are_filled_in(grey, rng):
    book = shipped_codebook()
    llrs = 30.0 * (2.0 * np.unpackbits(book.encode(grey)).reshape(64, 64, 8) - 1)
    clean = jscd.psnr(grey, recover(llrs, book, grey.shape, "none"))
    llrs[rng.random((64, 64)) < 0.1] = 0
    assert (
        jscd.psnr(grey, np.rint(recover(llrs, book, grey.shape, "mmse")).astype(np.uint8))
        > clean - 2
    )


def test_the_transform_and_bits_are_selectable(grey):
    symbols = jscd.encode(grey, "scalar", wavelet="bior4.4", levels=2, band_bits="10,6,0")
    assert weaving.read_header(symbols)[1].size == 64**2 * (10 + 3 * 6)
    assert jscd.psnr(grey, jscd.decode(symbols).picture) > 26
    assert jscd.psnr(grey, jscd.decode(jscd.Channel("bsc", ber=0.001)(symbols)).picture) > 25


@pytest.mark.parametrize("scheme", ["scalar", "vq"])
def test_a_budget_under_the_natural_length_is_refused(scheme, grey):
    length = jscd.encode(grey, scheme).size
    assert jscd.encode(grey, scheme, symbols=length).size == length
    with pytest.raises(jscd.InputError, match=f"needs at least {length}"):
        jscd.encode(grey, scheme, symbols=length - 1)

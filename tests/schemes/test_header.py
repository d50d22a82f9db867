import contextlib
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jscd
from jscd.arrays import to_symbols
from jscd.pictures import Geometry
from jscd.schemes import scalar, weaving
from jscd.schemes.header import COPIES, Header
from jscd.schemes.registry import SCHEMES
from jscd.source.scalar import Quantiser, Transform

numbers = st.lists(st.integers(0, 40) | st.integers(0, 2**32), min_size=1, max_size=12).map(tuple)
geometries = st.builds(Geometry, st.integers(1, 90), st.integers(1, 90), st.sampled_from([1, 3]))
headers = st.builds(
    Header,
    st.integers(0, 4),
    geometries,
    st.integers(0, 2**32 - 1),
    numbers,
    st.sampled_from(COPIES),
    st.booleans(),
)


def stream_of(described, size):
    payload = np.random.default_rng(size).integers(0, 2, size, np.uint8)
    return 20 * weaving.insert_header(described, to_symbols(payload)), payload


@given(headers, st.integers(0, 200_000))
def test_any_header_is_found_and_leaves_the_payload_whole(described, size):
    llrs, payload = stream_of(described, size)
    found, rest = weaving.read_header(llrs)
    assert found == described and ((rest.evidence > 0) == payload).all()


@pytest.mark.parametrize(("scheme", "snr"), [("layered", -6), ("spiht", -5.5)])
def test_the_header_outlives_the_payload(scheme, snr, grey):
    symbols, channel = jscd.encode(grey, scheme, symbols=131072), jscd.Channel("awgn", snr)
    for _ in range(10):
        llrs = channel(symbols)
        assert weaving.read_header(llrs)[0].geometry == Geometry.of(grey)
        with pytest.raises(jscd.NoPictureError, match="the header arrived"):
            jscd.decode(llrs, None if scheme == "layered" else "sova")


@settings(max_examples=200)
@given(headers, st.integers(0, 20000))
def test_a_forged_header_gives_a_picture_or_a_plain_error(described, size):
    with contextlib.suppress(jscd.NoPictureError, jscd.InputError):
        assert (
            jscd.decode(stream_of(described, size)[0], effort=16).picture.shape
            == described.geometry.shape
        )


@pytest.mark.parametrize("scheme", SCHEMES)
@given(at=st.integers(0, 60), value=st.integers(0, 40) | st.integers(0, 2**32))
def test_one_forged_parameter_gives_a_picture_or_a_plain_error(scheme, grey, at, value):
    described, payload = weaving.read_header(jscd.encode(grey[:40, :50], scheme))
    changed = list(described.parameters)
    changed[at % len(changed)] = value
    forged = Header(described.scheme, described.geometry, 0, tuple(changed))
    with contextlib.suppress(jscd.NoPictureError, jscd.InputError):
        assert jscd.Receiver(effort=16).decode_payload(forged, payload).picture.shape == (40, 50)


def test_a_short_stream_cannot_claim_a_huge_picture():
    llrs, _ = stream_of(Header(1, Geometry(8192, 8192, 3), 0, (20, 416, 16)), 5000)
    tracemalloc.start()
    with pytest.raises(jscd.NoPictureError, match="too little was heard"):
        jscd.decode(llrs)
    assert tracemalloc.get_traced_memory()[1] < 20e6
    tracemalloc.stop()


def test_a_later_format_is_named():
    symbols = weaving.insert_header(Header(0, Geometry(9, 9, 1), 0, (1,), version=7), np.ones(999))
    with pytest.raises(jscd.NoPictureError, match="format 7 needs a newer"):
        jscd.decode(symbols)


def forged_scalar(side, channels, levels, band_bits):
    transform = Transform("db2", levels)
    bits = [*band_bits, *[0] * transform.band_count][: transform.band_count]
    parameters = scalar.Parameters(transform, [Quantiser(n, -100, 4000) for n in bits * channels])
    count = channels * sum(
        n * a * b for n, (a, b) in zip(bits, transform.shapes(side, side), strict=True)
    )
    described = Header(2, Geometry(side, side, channels), 0, parameters.pack(), 1, False)
    return stream_of(described, count)[0][:42000].copy()


@pytest.mark.parametrize(
    ("claim", "decodes"),
    [((4600, 1, 1, [1]), False), ((1500, 3, 1, [1] * 4), False), ((2400, 3, 6, [9]), True)],
)
def test_a_short_scalar_stream_costs_little_memory_whatever_it_claims(claim, decodes):
    llrs, decoded = forged_scalar(*claim), False
    tracemalloc.start()
    with contextlib.suppress(jscd.NoPictureError):
        decoded = jscd.decode(llrs).picture.shape[0] == claim[0]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert decoded == decodes and peak < 120e6

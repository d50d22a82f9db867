"""Finding streams that nothing has marked."""

import tracemalloc

import numpy as np
import pytest

import jscd
from jscd.link import finder
from jscd.link.finder import StreamFinder


def found_in(items, parts=17):
    searcher, streams = StreamFinder(items.dtype.type), []
    for number, part in enumerate(np.array_split(items, parts), 1):
        for some, length in searcher.feed(part, is_idle=number == parts):
            streams += [[]] * bool(length)
            streams[-1].append(some)
    return [np.concatenate(stream) for stream in streams]


@pytest.fixture(scope="module")
def streams(grey):
    plans = [{}, {"scheme": "spiht"}, {"scheme": "vq"}, {"symbols": 5000, "design_snr": 6}, {}]
    return [jscd.encode(grey[8 * n :], **plan) for n, plan in enumerate(plans)]


@pytest.mark.parametrize("parts", [1, 5, 200])
@pytest.mark.parametrize("sign", [1, -1])
def test_streams_in_a_row_come_out_as_they_went_in(streams, parts, sign):
    heard = [sign * jscd.Channel(snr=2, seed=n)(stream) for n, stream in enumerate(streams)]
    found = found_in(np.concatenate(heard), parts)
    assert len(found) == len(heard) and all(map(np.array_equal, found, heard))


def test_it_starts_anywhere_and_gets_over_gaps_and_a_stream_cut_short(streams, rng):
    heard = [jscd.Channel(snr=3, seed=n)(stream) for n, stream in enumerate(streams)]
    noise = rng.normal(0, 8, 7777).astype(np.float32)
    items = np.concatenate([heard[0][9000:], heard[1], noise, heard[2][:-900], heard[3], heard[4]])
    found = found_in(items)
    assert [stream.size for stream in found] == [stream.size for stream in heard[1:]]
    assert all(np.array_equal(found[n - 1], heard[n]) for n in (1, 3, 4))


def test_complex_streams_are_found_at_their_floor(grey):
    sent = jscd.encode(grey, "hybrid")
    heard = [jscd.arrays.to_complex(jscd.Channel(snr=-5, seed=n)(sent).evidence) for n in range(3)]
    found = found_in(np.concatenate(heard))
    assert len(found) == 3 and all(map(np.array_equal, found, heard))


@pytest.mark.parametrize("value", [None, 1, 0, np.nan, np.inf])
def test_noise_or_a_constant_gives_nothing_in_bounded_memory(value, rng, monkeypatch):
    monkeypatch.setattr(finder, "_MOST_HELD", 2**16)
    monkeypatch.setattr(finder, "_MOST_SEARCHED", 2**14)
    searcher = StreamFinder(np.float32)
    items = rng.normal(size=20_000) if value is None else np.full(20_000, value)
    list(searcher.feed(items))
    tracemalloc.start()
    assert not [part for _ in range(20) for part in searcher.feed(items)]
    assert tracemalloc.get_traced_memory()[1] < 1.5e6
    tracemalloc.stop()

import sys
import threading

import numpy as np
import pytest

import jscd
from jscd.io.gallery import Gallery
from jscd.link import assembler


def pieces(llrs, fingerprint, size=4096):
    return [
        jscd.Piece(
            jscd.Soft(llrs[at : at + size]), fingerprint, llrs.size, at, at + size >= llrs.size
        )
        for at in range(0, llrs.size, size)
    ]


def collect(collector, *passes):
    return [r for heard in passes for piece in heard for r in collector.add(piece)]


@pytest.fixture(scope="module")
def symbols(grey):
    return jscd.encode(grey)


def test_two_passes_give_the_picture_of_their_sum_and_a_third_is_ignored(symbols):
    passes = [jscd.Channel(snr=-2, seed=seed)(symbols) for seed in range(3)]
    first, second = collect(jscd.Collector(updates=1), *(pieces(llrs, 7) for llrs in passes))
    assert np.array_equal(first.picture, jscd.decode(passes[0]).picture)
    assert np.array_equal(second.picture, jscd.decode(passes[0] + passes[1]).picture)
    assert second.status["final"] and not first.status["final"]


@pytest.mark.parametrize(("fingerprint", "combine"), [(None, True), (7, False)])
def test_passes_stand_alone_with_no_fingerprint_or_no_combining(fingerprint, combine, symbols):
    passes = [pieces(jscd.Channel(snr=-2, seed=seed)(symbols), fingerprint) for seed in range(3)]
    receptions = collect(jscd.Collector(updates=1, combine=combine), *passes)
    assert [reception.status["final"] for reception in receptions] == [False] * 3


def test_idle_decodes_what_is_held_and_the_pass_goes_on(symbols):
    collector, heard = jscd.Collector(updates=1), pieces(9 * symbols, 7)
    assert not collect(collector, heard[:5])
    (early,) = collector.idle()
    assert not early.status["final"] and not collector.idle()
    assert collect(collector, heard[5:])[-1].status["final"]


def test_a_lost_picture_is_reported_once_and_only_when_its_pass_is_over(rng):
    errors = []
    collector = jscd.Collector(on_error=errors.append)
    collect(collector, pieces(rng.normal(size=30000).astype("f4"), 7)[:3])
    assert not collector.idle() and not errors
    assert not collector.finish() + collector.finish()
    assert [type(error) for error in errors] == [jscd.NoPictureError]


def test_the_assembler_holds_a_bounded_amount_whatever_is_claimed():
    streams, piece = assembler.Assembler(), jscd.Soft(np.ones(100, np.float32))
    for number in range(2 * assembler.MOST_IN_PROGRESS):
        stream = streams.add((number, 2**28), 2**27, piece)
    assert stream.soft().size == 0
    assert len(streams.untried()) == assembler.MOST_IN_PROGRESS


@pytest.mark.parametrize("ending", ["idle", "finish"])
def test_previews_skip_the_network_and_the_picture_that_stays_does_not(ending, colour, tmp_path):
    heard = jscd.Channel(snr=10)(jscd.encode(colour, "hybrid", symbols=20000))
    collector, gallery, half = jscd.Collector(), Gallery(tmp_path), heard.size // 2
    (rough,) = collector.add(jscd.Piece(heard[:half], 7, heard.size, 0))
    (sharp,) = getattr(collector, ending)()
    assert rough.status["rough"] and "rough" not in sharp.status and not collector.finish()
    for reception, enhance in (rough, "off"), (sharp, "on"):
        expected = jscd.decode(heard[:half].fitted(heard.size), enhance=enhance).picture
        assert np.array_equal(reception.picture, expected)
        assert gallery.save(reception.picture, reception.status)[1]
    (later,) = collector.add(jscd.Piece(heard[half:][: half // 2], 7, heard.size, half))
    assert "rough" not in later.status


def test_a_picture_that_is_final_before_its_pass_ends_is_sharpened(colour):
    heard = jscd.Channel(snr=20)(jscd.encode(colour, modulation="qpsk", symbols=20000))
    (early,) = jscd.Collector().add(jscd.Piece(heard[:-2000], 7, heard.size, 0))
    assert early.status["final"] and np.array_equal(early.picture, jscd.decode(heard).picture)


def test_collectors_that_share_an_assembler_may_run_at_once():
    shared, errors = assembler.Assembler(), []

    def hear(first):
        collector = jscd.Collector(assembler=shared, on_error=lambda _: None)
        try:
            for name in range(first, first + 1500):
                collector.add(jscd.Piece(jscd.Soft(np.ones(4, "f4")), name, 64, 0))
        except Exception as error:
            errors.append(error)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    threads = [threading.Thread(target=hear, args=[first]) for first in (0, 10**6)]
    for step in "start", "join":
        for thread in threads:
            getattr(thread, step)()
    sys.setswitchinterval(interval)
    assert not errors

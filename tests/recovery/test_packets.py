import numpy as np
import pytest

import jscd
from jscd.arrays import to_symbols
from jscd.experiments.trials import channel_for, receive_all
from jscd.fec import crc, rcpc
from jscd.pictures import Geometry
from jscd.recovery.packets import DECODERS, STAGES, Ladder
from jscd.source import spiht
from jscd.source.tables import Tables

PAPER = {"protection": "paper", "packet_bits": 200}


def test_each_decoder_gets_further_than_the_last_on_the_same_noise(colour):
    symbols, channel = jscd.encode(colour, "spiht", **PAPER), jscd.Channel("rayleigh", 0.5)
    draws = [channel(symbols) for _ in range(20)]
    good = np.array(
        [[jscd.decode(llrs, name).status["packets_good"] for llrs in draws] for name in DECODERS]
    )
    assert (np.diff(good.sum(axis=1)) > 0).all()
    assert (good[1:] >= good[0]).all()


def test_what_joint_keeps_is_what_was_sent(grey):
    symbols, stream = jscd.encode(grey, "spiht", **PAPER), spiht.encode(grey, 40000)
    receptions = [jscd.decode(jscd.Channel("awgn", -2, seed=seed)(symbols)) for seed in range(8)]
    for received in receptions:
        good = received.status["packets_good"]
        assert sum(received.status[f"packets_by_{stage}"] for stage in STAGES) == good
        sent = spiht.decode(stream.data[: 200 * good], Geometry.of(grey), stream.planes)
        assert np.array_equal(received.picture, sent)
    assert sum(received.status["packets_by_beam"] for received in receptions) > 20


def test_effort_caps_the_search(grey):
    llrs = jscd.Channel("awgn", -2)(jscd.encode(grey, "spiht", **PAPER))
    least, plain = jscd.decode(llrs, effort=1).status, jscd.decode(llrs, "sova").status
    assert least["packets_good"] == least["packets_by_viterbi"] == plain["packets_good"]


def test_hopeless_packets_are_seldom_let_through_and_leave_the_parser_as_it_was(grey):
    stream, channel = spiht.encode(grey, 4000), jscd.Channel("awgn", -7)
    parser, untouched = (spiht.parser(Geometry.of(grey), stream.planes) for _ in range(2))
    for each in parser, untouched:
        each.feed(stream.data[:2000])
    packet = crc.append(stream.data[None, 2000:2048])
    sent = to_symbols(rcpc.encode(packet, 12))[0]
    rescues = [Ladder(effort=256).rescue(channel(sent), 64, 12, parser) for _ in range(1000)]
    wrong = sum(rescue is not None and (rescue[1] != packet).any() for rescue in rescues)
    assert rescues.count(None) > 900 and wrong < 0.01 * rescues.count(None)
    assert (parser.feed(stream.data[2000:]) == untouched.feed(stream.data[2000:])).all()


def test_apri_sova_listens_to_its_tables(grey):
    symbols, channel = jscd.encode(grey, "spiht", **PAPER), jscd.Channel("awgn", -0.5)
    draws, counted = [channel(symbols) for _ in range(30)], Tables.count([grey])
    right, backwards = (
        sum(
            jscd.decode(llrs, "apri-sova", priors=tables).status["packets_by_apri"]
            for llrs in draws
        )
        for tables in (counted, Tables(1 - counted.probabilities))
    )
    assert right > 2 * backwards


@pytest.mark.parametrize(("kind", "snr"), [("awgn", -2.5), ("rayleigh", 3)])
def test_planned_protection_beats_the_papers_and_fades(kind, snr, grey):
    def quality(symbols, at):
        channel = jscd.Channel(kind, at)
        pictures = [receive_all(channel(symbols), [jscd.Receiver()])[0] for _ in range(5)]
        return np.mean([jscd.psnr(grey, picture) for picture in pictures])

    planned = jscd.encode(grey, "spiht", design_snr=snr, design_channel=kind)
    assert (
        quality(planned, snr) > quality(jscd.encode(grey, "spiht", protection="paper"), snr) + 0.5
    )
    assert quality(planned, snr - 2) > jscd.psnr(grey, None) + 6


def test_a_false_accept_is_not_final_and_the_next_pass_replaces_it(colour):
    symbols, collector = jscd.encode(colour, "spiht", **PAPER), jscd.Collector()
    # Of the first 3,000 draws, this is the one in which a wrong packet passes its CRC.
    passes = [channel_for(colour, "rayleigh", 1, 0, trial)(symbols) for trial in (1728, 0)]
    (first,), (second,) = (
        collector.add(jscd.Piece(jscd.Soft(llrs), 7, llrs.size, 0, True)) for llrs in passes
    )
    whole = jscd.decode(symbols).picture
    assert not np.array_equal(first.picture, whole) and first.status["packets_lost"] == 0
    assert not first.status["final"] and first.status["packets_doubtful"]
    assert np.array_equal(second.picture, whole) and second.status["final"]

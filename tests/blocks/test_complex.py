"""The blocks on complex streams, in flowgraphs among stock ones."""

import numpy as np
import pytest

import jscd
from gnuradio import blocks, channels
from helpers import Keeper, connect, run_graph
from jscd.carriers.single import pulses
from jscd.carriers.single.carrier import SingleCarrier

PLANS = {
    "hybrid": {"scheme": "hybrid"},
    "qam": {"scheme": "layered", "modulation": "16qam", "design_snr": 9},
}


def through(picture_file, *chain):
    keeper = Keeper()
    run_graph(connect(jscd.image_source(picture_file), *chain, keeper))
    return keeper


def best(picture_file, keeper):
    return jscd.psnr(jscd.load_picture(picture_file), keeper.pictures[-1])


def at(snr, picture_file, plan, kind="awgn"):
    picture = jscd.load_picture(picture_file)
    return jscd.psnr(
        picture, jscd.decode(jscd.Channel(kind, snr)(jscd.encode(picture, **plan))).picture
    )


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
@pytest.mark.parametrize("kind", ["awgn", "rayleigh"])
def test_the_whole_blocks_give_what_the_functions_give(plan, kind, picture_file):
    chain = (
        jscd.complex_transmitter(**plan),
        jscd.complex_channel(kind, 12),
        jscd.complex_receiver(),
    )
    got = best(picture_file, through(picture_file, *chain))
    assert got == pytest.approx(at(12, picture_file, plan, kind), abs=0.03)


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
@pytest.mark.parametrize("taps", [[1], [1 + 1j], [-0.5j]])
def test_a_link_through_gnu_radios_channel_model(plan, taps, picture_file):
    air = channels.channel_model(0.3 * abs(taps[0]), taps=taps, noise_seed=1)
    keeper = through(picture_file, jscd.complex_transmitter(**plan), air, jscd.complex_receiver())
    assert best(picture_file, keeper) == pytest.approx(at(10.46, picture_file, plan), abs=0.15)


def through_the_modem(picture_file, plan):
    """At 10 dB, with an offset and a clock error."""
    sender = jscd.complex_transmitter(modulator="complex", **plan)
    air = channels.channel_model((4 * 0.186 / 10) ** 0.5, 0.03, 1.00005, [1], 1, True)
    chain = sender, jscd.complex_modulator(), air, jscd.demodulator(), jscd.image_receiver()
    return best(picture_file, through(picture_file, *chain))


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
def test_the_modem_loses_little_but_the_peaks_that_it_holds_down(plan, picture_file):
    picture = jscd.load_picture(picture_file)
    heard = jscd.Channel(snr=10)(pulses.tamed(jscd.Transmitter(**plan).encode(picture)))
    ideal = jscd.psnr(picture, jscd.decode(heard).picture)
    assert through_the_modem(picture_file, plan) > ideal - 0.2


@pytest.mark.parametrize(
    "plan",
    [PLANS["hybrid"] | {"coder": 1}, PLANS["qam"], PLANS["qam"] | {"modulation": "shaped"}],
    ids=[*PLANS, "shaped"],
)
def test_the_modem_carries_them_through_an_offset_and_a_clock_error(plan, picture_file):
    carried = {"symbols": SingleCarrier(modulation="complex").room(150 * 201)}
    assert through_the_modem(picture_file, plan) > at(10, picture_file, plan | carried) - 0.6


@pytest.mark.parametrize("modulation", ["16qam", "shaped"])
def test_the_stages_of_qam_send_the_same_symbols_and_decode_them(picture_file, modulation):
    sender = jscd.layered_encoder(design_snr=9, modulation=modulation), jscd.qam_layer_encoder()
    inserter, tap, keeper = jscd.complex_header_inserter(), blocks.vector_sink_c(), Keeper()
    receiver = jscd.complex_header_reader(), jscd.qam_layer_decoder(), jscd.layered_decoder()
    channel = jscd.complex_channel(snr=9)
    graph = connect(jscd.image_source(picture_file), *sender, inserter, channel, *receiver, keeper)
    run_graph(connect(inserter, tap, graph=graph))
    whole = jscd.encode(jscd.load_picture(picture_file), design_snr=9, modulation=modulation)
    assert np.allclose(tap.data(), whole, atol=1e-5) and keeper.metas[0]["final"]


@pytest.mark.parametrize(
    "signed", [{}, {"callsign": "N0CALL"}, {"modulation": "shaped", "floor_snr": 4}]
)
def test_the_stages_of_hybrid_do_too(picture_file, signed):
    encoder = jscd.hybrid_encoder(**signed)
    adder = blocks.add_cc()
    inserter = jscd.complex_header_inserter()
    reader = jscd.complex_header_reader()
    tap = blocks.vector_sink_c()
    keepers = (Keeper(), Keeper())
    sender = jscd.image_source(picture_file, 6), encoder, jscd.qam_layer_encoder(), adder, inserter
    graph = connect(*sender, jscd.complex_channel(snr=5), reader, jscd.hybrid_decoder(), keepers[0])
    graph.connect((encoder, 1), (adder, 1))
    connect(reader, jscd.hybrid_decoder("base"), keepers[1], graph=graph)
    run_graph(connect(inserter, tap, graph=graph))
    whole = jscd.encode(jscd.load_picture(picture_file), "hybrid", **signed)
    assert np.allclose(tap.data(), np.tile(whole, 6), atol=1e-5) and len(keepers[0].pictures) == 6
    assert best(picture_file, keepers[0]) > best(picture_file, keepers[1]) + 3


def test_the_wrong_block_for_the_symbols_says_which_to_use():
    with pytest.raises(jscd.InputError, match="use a Complex Transmitter"):
        jscd.image_transmitter("hybrid")
    with pytest.raises(jscd.InputError, match="use an Image Transmitter"):
        jscd.complex_transmitter("layered", modulation="bpsk")


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
def test_the_voice_blocks_give_what_the_functions_give(plan, picture_file):
    sender = jscd.complex_transmitter(modulator="voice", seconds=8, **plan | {"design_snr": 9})
    chain = jscd.voice_modulator(8000, pause=0.2), blocks.multiply_const_ff(-0.01)
    keeper = through(
        picture_file, sender, *chain, jscd.voice_demodulator(8000), jscd.image_receiver()
    )
    picture, voice = jscd.load_picture(picture_file), {"carrier": "voice", "rate": 8000}
    sound = jscd.transmit(picture, seconds=8, **plan | voice | {"design_snr": 9})
    expected = jscd.psnr(picture, jscd.receive(sound, **voice)[0].picture)
    assert best(picture_file, keeper) == pytest.approx(expected, abs=0.05) and expected > 30

import numpy as np
import pmt
import pytest

import jscd
from gnuradio import analog, blocks
from helpers import Keeper, connect, run_graph
from jscd.blocks import pdu


@pytest.mark.parametrize(
    ("mode", "iq", "seconds"),
    [
        ("ssb", False, 6),
        ("speaker", False, 6),
        ("fm", True, 6),
        ("sdr", False, 0.4),
        ("gmsk", False, 3),
    ],
)
def test_the_pair_sends_what_the_api_does_and_numbers_its_pictures(
    mode, iq, seconds, tmp_path, colour
):
    pictures = [colour[:90, :90], colour[90:180, :90]]
    for number, picture in enumerate(pictures):
        jscd.save_picture(tmp_path / f"{number}.png", picture)
    settings = {"seconds": seconds, "caption": "größer"}
    sender, keeper = jscd.mode_transmitter(mode, iq=iq, **settings), Keeper()
    tap = blocks.vector_sink_c() if iq or mode in ("sdr", "gmsk") else blocks.vector_sink_f()
    graph = connect(
        jscd.image_source(tmp_path), sender, jscd.mode_receiver(mode, iq=iq, updates=1), keeper
    )
    run_graph(connect(sender, tap, graph=graph))
    first = jscd.transmit(pictures[0], mode=mode, **settings, **{"carrier": "nbfm"} if iq else {})
    assert np.array_equal(tap.data()[: first.size], first)
    assert [(meta["number"], meta["caption"]) for meta in keeper.metas] == [
        (1, "größer"),
        (2, "größer"),
    ]
    assert all(jscd.psnr(*pair) > 29 for pair in zip(pictures, keeper.pictures, strict=True))


@pytest.mark.parametrize("iq", [False, True])
def test_any_fsk_hears_a_sync_framer_through_stock_blocks(iq, picture_file):
    sender, keeper = jscd.image_transmitter(modulation="framed", symbols=30000), Keeper()
    chain = [sender, jscd.sync_framer(), blocks.repeat(4, 5), analog.frequency_modulator_fc(0.5)]
    chain += [] if iq else [analog.quadrature_demod_cf(1)]
    receiver = jscd.mode_receiver("fsk", 6000, iq, symbol_rate=1200, updates=1)
    run_graph(connect(jscd.image_source(picture_file), *chain, receiver, keeper))
    assert keeper.metas[-1]["final"] and ("index" in keeper.metas[-1]) == iq


def test_a_setter_keeps_the_count_and_refuses_another_type_of_sample(colour):
    sender, errors = jscd.mode_transmitter("ssb", 8000, seconds=3), []
    sender.on_error = errors.append
    sender.encode(colour[:9, :9], {})
    sender.set_mode("speaker")
    sender.set_seconds(4)
    sender.set_mode("sdr")
    assert sender._transmitter.sender.labeller(colour).number == 2
    assert sender._transmitter.carrier.NAME == "room" and "another type of sample" in str(
        errors[-1]
    )


def test_the_packet_encoder_takes_its_mode(picture_file):
    encoder, stock, keeper = jscd.packet_encoder(mode="lora"), blocks.message_debug(), Keeper()
    graph = connect(
        jscd.image_source(picture_file), encoder, jscd.packet_decoder(enhance="off"), keeper
    )
    graph.msg_connect(encoder, "out", stock, "store")
    run_graph(graph)
    assert pmt.length(pmt.cdr(stock.get_message(0))) == 223 and keeper.metas[-1]["number"] == 1


def test_the_display_says_who_is_heard_until_a_picture_comes(picture_file, grey):
    from PyQt5 import QtWidgets

    application = QtWidgets.QApplication.instance() or QtWidgets.QApplication([])
    sender = jscd.mode_transmitter("fm", 8000, seconds=11, callsign="N0CALL", floor_snr=9)
    add, receiver, display = blocks.add_ff(), jscd.mode_receiver("fm", 8000), jscd.image_display()
    graph = connect(jscd.image_source(picture_file), sender, add, receiver)
    graph.connect(analog.noise_source_f(analog.GR_GAUSSIAN, 0.25, 1), (add, 1))
    graph.msg_connect(receiver, "waiting", display, "in")
    run_graph(graph)
    caption = display.widget().caption()
    assert "N0CALL, no. 1, SNR " in caption and "its floor is about 9 dB" in caption
    display.on_message(pdu.picture_to_pdu(grey, {"caption": "<b>"}))
    assert display.widget().caption() == '"<b>", 256x256'
    del application

"""The packet blocks, among stock ones."""

import time

import pmt
import pytest

import jscd
from gnuradio import blocks, digital, gr
from gnuradio import pdu as gnuradio_pdu
from helpers import Keeper, connect, run_graph, wait_for
from jscd.blocks import pdu


@pytest.mark.parametrize("as_hex", [False, True])
def test_every_picture_arrives_through_loss_and_the_flowgraph_ends(as_hex, picture_file, colour):
    for number in range(4):
        jscd.save_picture(picture_file.with_stem(str(number)), colour[number:])
    encoder, keeper = jscd.packet_encoder(40, 100, "N0CALL", as_hex=as_hex), Keeper()
    stock = blocks.message_debug()
    graph = connect(
        jscd.image_source(picture_file.parent),
        encoder,
        jscd.packet_channel(0.05),
        jscd.packet_decoder(),
        keeper,
    )
    graph.msg_connect(encoder, "out", stock, "store")
    run_graph(graph)
    assert [meta["callsign"] for meta in keeper.metas if meta["final"]] == ["N0CALL"] * 5
    assert stock.num_messages() > 190 and pmt.is_symbol(stock.get_message(0)) == as_hex


def test_they_go_through_stock_packet_blocks(picture_file):
    encoder, decoder, keeper = jscd.packet_encoder(20, rate=200), jscd.packet_decoder(), Keeper()
    stream = gnuradio_pdu.pdu_to_tagged_stream(gr.types.byte_t, "length")
    back = gnuradio_pdu.tagged_stream_to_pdu(gr.types.byte_t, "length")
    graph = connect(jscd.image_source(picture_file, 0), encoder)
    graph.msg_connect(encoder, "out", stream, "pdus")
    graph.connect(stream, digital.crc32_bb(False, "length"), back)
    graph.msg_connect(back, "pdus", decoder, "in")
    connect(decoder, keeper, graph=graph).start()
    wait_for(lambda: any(meta["final"] for meta in keeper.metas))
    graph.stop()
    graph.wait()
    assert [meta["packets_heard"] for meta in keeper.metas][:: len(keeper.metas) - 1] == [6, 16]


def test_a_slow_encoder_stops_at_once(picture_file):
    encoder, stock = jscd.packet_encoder(rate=0.01), blocks.message_debug()
    graph = connect(jscd.image_source(picture_file), encoder)
    graph.msg_connect(encoder, "out", stock, "store")
    graph.start()
    wait_for(stock.num_messages)
    time.sleep(0.2)
    graph.stop()
    graph.wait()
    assert stock.num_messages() == 1


def test_the_decoder_takes_a_symbol_of_raw_bytes_and_reports_anything_else(grey, caplog):
    decoder, pictures = jscd.packet_decoder(), []
    decoder.publish_picture = lambda picture, meta: pictures.append(picture)
    for packet in jscd.pack(grey, packets=3):
        decoder._receive(pmt.deserialize_str(b"\x02\x00\xff" + packet))
        decoder._receive(pdu.bytes_to_pmt(b"junk"))
    decoder._receive(pmt.from_long(3))
    assert pictures[-1].shape == grey.shape and "a packet message is" in caplog.text

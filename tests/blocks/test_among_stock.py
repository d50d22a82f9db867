"""Our blocks with GNU Radio's own between them."""

import numpy as np
import pytest

import jscd
from gnuradio import blocks, channels, digital, fec
from helpers import Keeper, connect, random_bits, run_graph, wait_for

MIDDLES = {
    "a channel model": lambda: [
        blocks.float_to_complex(),
        channels.channel_model(0.3),
        blocks.complex_to_real(),
    ],
    "the opposite sign": lambda: [blocks.multiply_const_ff(-1)],
    "no tags": lambda: [blocks.tag_gate(4)],
    "no tags and a delay": lambda: [blocks.tag_gate(4), blocks.delay(4, 1234)],
}


def gmsk():
    modem = digital.gmsk_mod(4, 0.35, False, False, False), digital.gmsk_demod(4)
    return [digital.binary_slicer_fb(), *modem, digital.chunks_to_symbols_bf([-1, 1])]


def finals(picture_file, *chain):
    keeper = Keeper()
    run_graph(connect(jscd.image_source(picture_file, repeat=3), *chain, keeper))
    return sum(meta["final"] for meta in keeper.metas)


@pytest.mark.parametrize("middle", [*MIDDLES.values(), gmsk], ids=[*MIDDLES, "gmsk"])
def test_every_picture_arrives(middle, picture_file):
    assert finals(picture_file, jscd.image_transmitter(), *middle(), jscd.image_receiver()) == 3


@pytest.mark.parametrize("name", ["the opposite sign", "no tags", "no tags and a delay"])
def test_the_header_reader_finds_them_too(name, picture_file):
    stages = jscd.header_reader(), jscd.ldpc_layer_decoder(), jscd.layered_decoder()
    assert finals(picture_file, jscd.image_transmitter(), *MIDDLES[name](), *stages) == 3


@pytest.mark.parametrize("between", [np.zeros(60), None])
def test_short_streams_after_a_gap_or_a_cut_are_found_at_the_end(between, grey):
    long, *short = (
        jscd.encode(grey[n:], symbols=count) for n, count in enumerate([20000, 3800, 4000])
    )
    start = long[:12000] if between is None else np.append(long, between)
    keeper, items = Keeper(), np.concatenate([start, *short]).tolist()
    run_graph(connect(blocks.vector_source_f(items), jscd.image_receiver(updates=1), keeper))
    assert [meta["height"] for meta in keeper.metas if meta["final"]][-2:] == [255, 254]


@pytest.mark.parametrize(("kind", "gain"), [("awgn", 1j), ("awgn", -0.1), ("rayleigh", 10)])
def test_a_gain_may_follow_our_own_complex_channel(kind, gain, picture_file):
    sender = jscd.complex_transmitter("layered", design_snr=6)
    channel = jscd.complex_channel(kind, 13)
    assert (
        finals(
            picture_file, sender, channel, blocks.multiply_const_cc(gain), jscd.complex_receiver()
        )
        == 3
    )


def test_complex_symbols_need_no_tags_either(picture_file):
    sender = jscd.complex_transmitter("layered", modulation="16qam", design_snr=8)
    assert finals(picture_file, sender, blocks.tag_gate(8), jscd.complex_receiver()) == 3


def test_a_framed_stream_keeps_its_budget_and_goes_through_gmsk(picture_file):
    sender, framer = jscd.image_transmitter(symbols=30000, modulation="framed"), jscd.sync_framer()
    deframer, tap, keeper = jscd.sync_deframer(), blocks.vector_sink_f(), Keeper()
    graph = connect(
        jscd.image_source(picture_file),
        sender,
        framer,
        *gmsk(),
        deframer,
        jscd.image_receiver(),
        keeper,
    )
    run_graph(connect(framer, tap, graph=graph))
    assert 29000 < len(tap.data()) <= 30000 and keeper.metas[-1]["final"]
    assert deframer.frames_heard() == 4 and deframer.status()["snr"] > 10


@pytest.mark.parametrize("length", [1, 416, 1000])
def test_tagged_packets_keep_their_length(length, rng):
    bits, sink = random_bits(rng, 5 * length).tolist(), blocks.vector_sink_b()
    tagged = (
        blocks.vector_source_b(bits),
        blocks.stream_to_tagged_stream(1, 1, length, "packet_len"),
    )
    link = (
        jscd.rcpc_encoder("1/2"),
        digital.chunks_to_symbols_bf([-4, 4]),
        jscd.sova_decoder("8/16"),
    )
    run_graph(connect(*tagged, *link, sink))
    assert list(sink.data()) == bits
    assert [t.offset for t in sink.tags() if str(t.key) == "packet_len"] == list(
        range(0, len(bits), length)
    )


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ((200, 200, 200, 200), "the CRC Packetiser's 216"),
        ((200, 216, 416, 200), "not coded in packets of 416"),
        ((200, 216, 216, 400), "the stream's are 216"),
    ],
)
def test_stages_that_disagree_on_the_packet_size_say_so(sizes, cause, picture_file, caplog):
    sender = (
        jscd.spiht_encoder(4000),
        jscd.crc_packetiser(sizes[0]),
        jscd.rcpc_encoder("1/2", sizes[1]),
    )
    receiver = jscd.sova_decoder("1/2", sizes[2]), jscd.spiht_decoder(sizes[3])
    run_graph(
        connect(
            jscd.image_source(picture_file),
            *sender,
            jscd.header_inserter(),
            jscd.header_reader(),
            *receiver,
        )
    )
    assert cause in caplog.messages[0]


def test_stock_ber_blocks_set_apri_sova_beside_sova(picture_file):
    packets, reader = jscd.crc_packetiser(200), jscd.header_reader()
    sender = jscd.image_source(picture_file, 60), jscd.spiht_encoder(2000), packets
    link = (
        jscd.rcpc_encoder("1/2", 216),
        jscd.header_inserter(),
        jscd.channel_model(snr=-1.5),
        reader,
    )
    graph, sent, rates = connect(*sender, *link), blocks.pack_k_bits_bb(8), []
    graph.connect(packets, sent)
    sent.set_min_output_buffer(2**17)
    for decoder in jscd.sova_decoder("1/2", 216), jscd.apri_sova_bit_decoder():
        counter, sink = fec.ber_bf(), blocks.vector_sink_f()
        graph.connect(reader, decoder, blocks.pack_k_bits_bb(8), (counter, 0), sink)
        graph.connect(sent, (counter, 1))
        rates.append(sink)
    run_graph(graph)
    sova, apri = (sink.data()[-1] for sink in rates)
    assert -3 < apri < sova < -1.5


def test_an_endless_untagged_stream_is_decoded_as_it_comes(picture_file):
    keeper = Keeper()
    middle = blocks.throttle(4, 3e5), blocks.tag_gate(4), blocks.skiphead(4, 5000)
    graph = connect(
        jscd.image_source(picture_file, 0),
        jscd.image_transmitter(),
        *middle,
        jscd.image_receiver(),
        keeper,
    )
    graph.start()
    wait_for(lambda: sum(meta["final"] for meta in keeper.metas) >= 4)
    graph.stop()
    graph.wait()
    assert np.array_equal(
        keeper.pictures[[m["final"] for m in keeper.metas].index(True)].shape, (150, 201, 3)
    )


@pytest.mark.parametrize("is_tagged", [False, True])
def test_the_ldpc_blocks_carry_anyones_bytes(is_tagged, rng):
    data, sink = list(rng.bytes(600)), blocks.vector_sink_b()
    tagging = [blocks.stream_to_tagged_stream(1, 1, 150, "packet_len")] * is_tagged
    air = digital.chunks_to_symbols_bf([-1, 1]), jscd.channel_model(snr=0)
    decoder = jscd.ldpc_decoder(100, 2000)
    run_graph(
        connect(
            blocks.vector_source_b(data),
            *tagging,
            jscd.ldpc_encoder(100, 2000),
            *air,
            decoder,
            sink,
        )
    )
    assert list(sink.data()) == data and not decoder.failures

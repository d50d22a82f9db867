import numpy as np
import pmt
import pytest
from benchmarks.air import Air

import jscd
from gnuradio import blocks, gr
from gnuradio import pdu as gnuradio_pdu
from helpers import SCHEMES_OF_BITS, Keeper, connect, random_bits, run_graph, same, wait_for
from jscd.blocks import pdu
from jscd.fec import rcpc


def through(*chain):
    sink = blocks.vector_sink_f()
    run_graph(connect(*chain, sink))
    return np.array(sink.data())


def pictures_from(*chain):
    keeper = Keeper()
    run_graph(connect(*chain, keeper))
    return keeper


def test_both_imports_give_one_module():
    from gnuradio import jscd as alias

    assert alias is jscd


def test_the_quick_pdu_is_an_ordinary_one(colour):
    message = pdu.picture_to_pdu(colour[:3, :5], {"name": "a"})
    assert pmt.u8vector_elements(pmt.cdr(message)) == colour[:3, :5].ravel().tolist()
    picture, meta = pdu.pdu_to_picture(
        pmt.cons(pmt.car(message), pmt.init_u8vector(45, list(range(45))))
    )
    assert picture.ravel().tolist() == list(range(45)) and meta["name"] == "a"


@pytest.mark.parametrize("scheme", SCHEMES_OF_BITS)
def test_many_pictures_all_arrive_in_order(scheme, tmp_path, colour):
    sent = [colour[n : 20 + 3 * n, : 31 + n] for n in range(25)]
    for number, picture in enumerate(sent):
        jscd.save_picture(tmp_path / f"{number:02}.png", picture)
    chain = jscd.image_source(tmp_path), jscd.image_transmitter(scheme), jscd.channel_model(snr=12)
    received = pictures_from(*chain, jscd.image_receiver(updates=1)).pictures
    assert len(received) == 25
    assert all(
        same([got, jscd.decode(jscd.encode(picture, scheme)).picture])
        for got, picture in zip(received, sent, strict=True)
    )


def test_a_source_waits_for_a_slow_chain(picture_file):
    source, transmitter = jscd.image_source(picture_file, repeat=0), jscd.image_transmitter()
    seen = []
    transmitter.on_sent = lambda *_: seen.append(
        len(transmitter._waiting) + transmitter.nmsgs(pmt.intern("in"))
    )
    through(source, transmitter, blocks.head(4, 600_000))
    assert len(seen) > 10 and max(seen) <= 2


def test_the_receiver_sends_a_better_picture_whenever_it_can():
    chain = (
        jscd.image_source(),
        jscd.image_transmitter(symbols=2_000_000),
        jscd.channel_model(snr=8),
    )
    metas = pictures_from(*chain, jscd.image_receiver(), jscd.psnr_probe(show=False)).metas
    assert (
        len(metas) > 1
        and (np.diff([meta["psnr"] for meta in metas]) > 0).all()
        and metas[-1]["final"]
    )


@pytest.mark.parametrize("tagged", [False, True])
def test_a_stream_that_ends_early_is_still_decoded(tagged, picture_file):
    symbols = jscd.encode(jscd.load_picture(picture_file))
    start = (
        [jscd.image_source(picture_file), jscd.image_transmitter()]
        if tagged
        else [blocks.vector_source_f(symbols)]
    )
    (meta,) = pictures_from(
        *start, blocks.head(4, symbols.size * 6 // 10), jscd.image_receiver(updates=1)
    ).metas
    assert 0 < meta["progress"] < 1


def test_the_stages_of_each_scheme_make_its_very_stream(picture_file):
    picture = jscd.load_picture(picture_file)
    paper = jscd.encode(picture, "spiht", protection="paper", packet_bits=200)
    bits = 200 * jscd.decode(paper).status["packets_good"]
    chains = [
        (
            paper,
            [
                jscd.spiht_encoder(bits),
                jscd.crc_packetiser(200),
                jscd.rcpc_encoder("paper", 216),
                jscd.interleaver(),
            ],
        ),
        (jscd.encode(picture), [jscd.layered_encoder(), jscd.ldpc_layer_encoder()]),
        (jscd.encode(picture, "scalar"), [jscd.scalar_encoder()]),
        (
            jscd.encode(picture, "vq", rcpc_rate=12),
            [jscd.vq_encoder(), jscd.rcpc_encoder("8/12", 1024), jscd.interleaver()],
        ),
    ]
    for expected, stages in chains:
        assert np.array_equal(
            through(jscd.image_source(picture_file), *stages, jscd.header_inserter()), expected
        )


def test_nothing_but_the_length_crosses_the_channel(picture_file):
    for sender in [jscd.image_transmitter()], [jscd.vq_encoder(), jscd.header_inserter()]:
        sink = blocks.vector_sink_f()
        run_graph(connect(jscd.image_source(picture_file), *sender, sink))
        assert [str(tag.key) for tag in sink.tags()] == ["packet_len"]


def test_separate_sova_and_spiht_decoders_match_the_joint_block(picture_file):
    def link():
        sender = (
            jscd.spiht_encoder(20000),
            jscd.crc_packetiser(),
            jscd.rcpc_encoder(),
            jscd.header_inserter(),
        )
        return (
            jscd.image_source(picture_file),
            *sender,
            jscd.channel_model(snr=-0.3),
            jscd.header_reader(),
        )

    apart = pictures_from(*link(), jscd.sova_decoder(), jscd.spiht_decoder(400))
    together = pictures_from(*link(), jscd.apri_sova_decoder("sova"))
    assert same(apart.pictures + together.pictures) and 0 < apart.metas[0]["progress"] < 1


def test_apri_sova_gives_status_and_soft_output(picture_file):
    decoder, status, soft = jscd.apri_sova_decoder(), blocks.message_debug(), blocks.message_debug()
    sender = (
        jscd.spiht_encoder(4000),
        jscd.crc_packetiser(),
        jscd.rcpc_encoder(),
        jscd.header_inserter(),
    )
    graph = connect(
        jscd.image_source(picture_file),
        *sender,
        jscd.channel_model(snr=3),
        jscd.header_reader(),
        decoder,
    )
    graph.msg_connect(decoder, "status", status, "store")
    graph.msg_connect(decoder, "soft", soft, "store")
    run_graph(graph)
    assert pmt.to_python(pmt.car(status.get_message(0)))["packets_good"] == 10
    bits = jscd.source.spiht.encode(jscd.load_picture(picture_file), 4000).data
    assert ((np.array(pmt.f32vector_elements(pmt.cdr(soft.get_message(0)))) > 0) == bits).all()


@pytest.mark.parametrize("scheme", ["scalar", "vq"])
def test_the_plain_decoders_undo_their_encoders(scheme, picture_file):
    chain = getattr(jscd, f"{scheme}_encoder")(), getattr(jscd, f"{scheme}_decoder")()
    expected = jscd.decode(jscd.encode(jscd.load_picture(picture_file), scheme)).picture
    assert same([*pictures_from(jscd.image_source(picture_file), *chain).pictures, expected])


def test_vq_recovery_takes_a_bare_stream_from_stock_blocks(grey):
    llrs = jscd.Channel("bsc", ber=0.02)(
        np.sign(jscd.schemes.weaving.read_header(jscd.encode(grey, "vq"))[1].evidence)
    )
    received = pictures_from(
        blocks.vector_source_f(np.tile(llrs, 3)), jscd.vq_recovery(width=256, height=256)
    )
    assert len(received.pictures) == 3 and jscd.psnr(grey, received.pictures[2]) > 22


def test_the_code_works_on_plain_data_between_stock_blocks(rng):
    bits, sink = random_bits(rng, 1003 * 100), blocks.vector_sink_b()
    to_symbols = blocks.uchar_to_float(), blocks.add_const_ff(-0.5), blocks.multiply_const_ff(2)
    chain = (
        jscd.rcpc_encoder("8/20", 100),
        jscd.interleaver(265),
        *to_symbols,
        jscd.channel_model(snr=3),
    )
    run_graph(
        connect(
            blocks.vector_source_b(bits),
            *chain,
            jscd.deinterleaver(265),
            jscd.sova_decoder("8/20", 100),
            sink,
        )
    )
    assert sink.data() == bits.tolist()


def test_the_sova_block_takes_priors_and_gives_soft_output(rng):
    llrs, priors = rng.normal(0, 2, (700, 212)), rng.normal(0, 2, (700, 100))
    decoder = jscd.sova_decoder("8/16", 100, priors=True, soft_output=True)
    soft = blocks.vector_sink_f()
    graph = connect(blocks.vector_source_f(llrs.ravel()), decoder, blocks.null_sink(1))
    graph.connect(blocks.vector_source_f(priors.ravel()), (decoder, 1), soft)
    run_graph(graph)
    assert np.array_equal(soft.data(), rcpc.sova(llrs, 100, 16, priors).ravel())


def test_malformed_messages_are_logged_and_dropped(caplog, grey):
    transmitter, keeper = jscd.image_transmitter(), Keeper()
    graph = connect(transmitter, jscd.image_receiver(updates=1), keeper)
    good = pdu.picture_to_pdu(grey)
    bad = [
        pmt.PMT_T,
        pmt.cons(pmt.PMT_NIL, pmt.cdr(good)),
        pmt.cons(pmt.car(good), pdu.bytes_to_pmt(b"1")),
        pmt.cons(pmt.PMT_T, pmt.cdr(good)),
    ]
    graph.start()
    for message in *bad, good:
        transmitter._post(pmt.intern("in"), message)
    wait_for(lambda: keeper.pictures)
    graph.stop()
    graph.wait()
    assert len(caplog.records) == 4 and not any(record.exc_info for record in caplog.records)


def test_a_lost_picture_is_logged_and_the_flowgraph_ends(caplog, picture_file):
    chain = (
        jscd.image_source(picture_file, repeat=2),
        jscd.image_transmitter(),
        jscd.channel_model(snr=-20),
    )
    assert not pictures_from(*chain, jscd.image_receiver()).pictures
    assert caplog.text.count("no stream header") == 2


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("image_source", {"path": "/no/such.png"}),
        ("image_sink", {"path": "/no/such/a.png"}),
        ("image_transmitter", {"symbols": -1}),
        ("image_transmitter", {"modulation": "fm"}),
        ("image_receiver", {"decoder": "magic"}),
        ("image_receiver", {"model": "/no/such"}),
        ("channel_model", {"kind": "bsc", "ber": 2}),
        ("rcpc_encoder", {"protection": "8/8"}),
        ("sova_decoder", {"packet_bits": 0}),
        ("interleaver", {"window": 0}),
        ("header_inserter", {"copies": 5}),
        ("apri_sova_decoder", {"effort": 0}),
        ("vq_recovery", {"decoder": "mohr"}),
        ("modulator", {"sps": 1.5}),
        ("demodulator", {"sps": float("nan")}),
        ("recording_sink", {"path": "a.mp3"}),
    ],
)
def test_a_bad_parameter_is_refused_when_the_block_is_made(name, settings):
    with pytest.raises(jscd.InputError):
        getattr(jscd, name)(**settings)


def test_a_flowgraph_can_be_run_again(picture_file):
    keeper = Keeper()
    sender = jscd.image_source(picture_file), jscd.image_transmitter(), jscd.modulator()
    graph = connect(
        *sender, jscd.demodulator(), jscd.image_receiver(updates=1, combine=False), keeper
    )
    for _ in range(4):
        run_graph(graph)
    assert len(keeper.pictures) == 4 and same(keeper.pictures)


def test_the_demodulator_finds_a_signal_off_centre_and_decodes_when_its_input_falls_idle(grey):
    samples = Air(5, 2.6, sps=8, lead=100)(jscd.transmit(grey[:64, :64]))
    source, keeper = gnuradio_pdu.pdu_to_tagged_stream(gr.types.complex_t, "length"), Keeper()
    graph = connect(source, jscd.demodulator(8, symbol_rate=1000), jscd.image_receiver(), keeper)
    graph.start()
    for part in np.array_split(samples, 40):
        source._post(
            pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.init_c32vector(part.size, part.tolist()))
        )
    wait_for(lambda: any(meta["final"] for meta in keeper.metas))
    graph.stop()
    graph.wait()
    assert keeper.metas[-1]["offset_hz"] == pytest.approx(2600, abs=5)

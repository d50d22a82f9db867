"""Changing a running flowgraph, and getting its figures to stock sinks."""

import contextlib
import time

import numpy as np
import pytest

import jscd
from gnuradio import blocks
from helpers import Keeper, connect, run_graph, wait_for


@contextlib.contextmanager
def running(graph):
    graph.start()
    try:
        yield
    finally:
        graph.stop()
        graph.wait()


def latest(keeper, key):
    return keeper.metas[-1].get(key) if keeper.metas else None


def test_the_senders_and_the_receivers_setters_apply_to_later_pictures(picture_file):
    source, sender = jscd.image_source(picture_file, 0), jscd.image_transmitter()
    receiver, probe, keeper = jscd.image_receiver(updates=1), jscd.psnr_probe(show=False), Keeper()
    graph = connect(source, sender, receiver, probe, keeper)
    graph.msg_connect(source, "out", probe, "reference")
    with running(graph):
        wait_for(lambda: keeper.metas)
        first = latest(keeper, "psnr")
        sender.set_design_snr(6)
        sender.set_floor_snr(6)
        wait_for(lambda: latest(keeper, "psnr") > first + 1.5)
        sender.set_scheme("spiht")
        wait_for(lambda: latest(keeper, "decoder") == "joint")
        receiver.set_decoder("sova")
        source.set_max_size(64)
        wait_for(lambda: (latest(keeper, "decoder"), latest(keeper, "width")) == ("sova", 64))
    assert all("psnr" in meta for meta in keeper.metas)


def test_a_refused_setting_is_reported_and_applies_once_it_is_right(grey):
    sender, errors = jscd.image_transmitter(floor_snr=-3), []
    sender.on_error = errors.append
    before = sender.symbols_of(grey)
    sender.set_design_snr(-4)
    assert "must not be above" in str(errors.pop()) and np.array_equal(
        sender.symbols_of(grey), before
    )
    sender.set_floor_snr(-6)
    assert not errors and np.array_equal(
        sender.symbols_of(grey), jscd.encode(grey, design_snr=-4, floor_snr=-6)
    )


def test_a_refused_setting_does_not_block_later_ones(grey):
    sender = jscd.image_transmitter()
    sender.set_design_snr(99)
    sender.set_symbols(9000)
    assert np.array_equal(sender.symbols_of(grey), jscd.encode(grey, symbols=9000))


def test_pictures_under_way_survive_a_change_of_rate(picture_file, caplog):
    encoder, decoder, keeper = jscd.rcpc_encoder("1/2"), jscd.sova_decoder("1/2"), Keeper()
    sender = (
        jscd.image_source(picture_file, 0),
        jscd.spiht_encoder(8000),
        jscd.crc_packetiser(),
        encoder,
    )
    inserter, tap = jscd.header_inserter(), blocks.probe_rate(4)
    graph = connect(
        *sender, inserter, jscd.header_reader(), decoder, jscd.spiht_decoder(400), keeper
    )
    with running(connect(inserter, tap, graph=graph)):
        wait_for(lambda: keeper.metas)
        decoder.set_protection("1/3")
        encoder.set_protection("1/3")
        wait_for(lambda: latest(keeper, "stream") != keeper.metas[0]["stream"])
    assert all(meta["final"] for meta in keeper.metas)
    assert not [message for message in caplog.messages if "not coded" in message]


def test_the_demodulator_can_be_sent_to_another_signal(grey):
    passes = [jscd.transmit(picture, sps=8) for picture in (grey[:64], grey[64:128])]
    turning = np.exp(2j * np.pi * np.arange(passes[0].size) / 4)
    source = blocks.vector_source_c((passes[0] * turning + passes[1] / turning).tolist(), True)
    demodulator, keeper = jscd.demodulator(8, 1000, offset=2000), Keeper()
    with running(connect(source, demodulator, jscd.image_receiver(), keeper)):
        wait_for(lambda: latest(keeper, "final"))
        assert latest(keeper, "offset_hz") == pytest.approx(2000, abs=5)
        demodulator.set_offset(-2000)
        wait_for(lambda: (latest(keeper, "offset_hz") or 0) < 0)


def test_a_radio_is_retuned_and_a_refusal_puts_it_back(loopback, caplog):
    radio = jscd.radio_sink("driver=loopback", 434e6, 1e6, 10)
    radio.set_gain(20)
    radio.take(0, np.zeros(9, np.complex64), [])
    radio.set_gain(-60)
    radio.take(0, np.zeros(9, np.complex64), [])
    assert "it takes 0 to 89 dB" in caplog.text and not radio.exhausted
    assert radio._radio._radio.device.get("Gain") == 20
    radio.on_end(stopped=True)


@pytest.mark.parametrize("snr", [-2, 8])
def test_each_pass_ends_with_one_picture_that_is_no_preview(snr, picture_file):
    keeper, slow = Keeper(), blocks.throttle(4, 1.5e5)
    slow.set_max_noutput_items(2000)
    chain = jscd.image_transmitter(), jscd.channel_model(snr=snr), slow, jscd.image_receiver()
    run_graph(connect(jscd.image_source(picture_file, 3), *chain, keeper))
    previews = [meta["preview"] for meta in keeper.metas]
    assert previews.count(False) == 3 and any(previews) and not previews[-1]


def test_a_probe_does_not_score_against_another_picture(picture_file):
    probe, errors, keeper = jscd.psnr_probe(), [], Keeper()
    probe.on_error = errors.append
    run_graph(
        connect(
            jscd.image_source(picture_file),
            jscd.image_transmitter(),
            jscd.image_receiver(updates=1),
            probe,
            keeper,
        )
    )
    assert "none of the references" in str(errors[0]) and "psnr" not in keeper.metas[0]


def test_a_probe_keeps_a_mean_and_outlives_the_source_of_its_references(picture_file):
    source, probe = jscd.image_source(picture_file, 6), jscd.psnr_probe(show=False, mean_of=4)
    keeper, stock = Keeper(), blocks.message_debug()
    chain = jscd.image_transmitter("vq"), blocks.throttle(4, 5e5), jscd.channel_model("bsc")
    graph = connect(source, *chain, jscd.image_receiver(updates=1), probe, keeper)
    graph.msg_connect(source, "out", probe, "reference")
    graph.msg_connect(probe, "out", stock, "store")
    run_graph(graph)
    assert latest(keeper, "psnr_mean") == pytest.approx(
        np.mean([m["psnr"] for m in keeper.metas[2:]])
    )
    assert len(keeper.metas) == 6 and stock.num_messages() >= 5


def test_a_probes_mean_starts_again_when_a_slider_moves(picture_file):
    probe, means = jscd.psnr_probe(picture_file, show=False, mean_of=9), []
    probe.publish_picture = lambda _, meta: means.append(meta["psnr_mean"])
    sent = jscd.load_picture(picture_file)
    probe.on_picture(sent, {})
    probe.on_picture(sent ^ 1, {})
    probe.set_restart_on(3.5)
    probe.on_picture(sent ^ 1, {})
    assert means == pytest.approx([100, 74.065, 48.13], abs=0.01)


def test_a_meter_gives_the_figure_to_a_stock_sink_and_ends_with_the_flowgraph(picture_file):
    probe = jscd.psnr_probe(picture_file, show=False)
    meter = jscd.status_meter(points=50)
    sink = blocks.vector_sink_f()
    chain = jscd.image_transmitter(), blocks.throttle(4, 4e4), jscd.image_receiver(), probe
    graph = connect(jscd.image_source(picture_file, 2), *chain)
    graph.msg_connect(probe, "out", meter, "in")
    run_graph(connect(meter, sink, graph=graph))
    windows = np.reshape(sink.data(), (-1, 50))
    assert (
        set(windows.ravel()) == {0, np.float32(probe.psnr())}
        and windows[-1, -1] > 0 == windows[-1, 0]
    )


def test_the_display_neither_flickers_nor_keeps_a_stale_caption(grey, monkeypatch):
    from PyQt5 import QtWidgets

    application = QtWidgets.QApplication([])
    display, meta = jscd.image_display(), {"width": 9, "height": 9, "identity": 1, "stream": 2}
    view = display.widget()
    display.on_picture(grey, meta | {"progress": 0.9})
    display.on_picture(grey[:9], meta | {"progress": 0.2, "preview": True})
    assert view.latest[0] is grey
    display.on_picture(grey[:9], meta | {"progress": 0.5})
    assert view.latest[0] is not grey and view.caption() == "9x9"
    monkeypatch.setattr(time, "monotonic", lambda now=time.monotonic(): now + 10.5)  # noqa: B008
    assert view.caption().startswith("no new picture for 10 s")
    del application


@pytest.mark.parametrize(("name", "level"), [("snr", 1e3), ("ber", 0.7)])
def test_the_released_setters_raise_for_a_level_that_they_refuse(name, level):
    with pytest.raises(jscd.InputError, match=f"^{name}"):
        getattr(jscd.channel_model("bsc"), f"set_{name}")(level)


def test_a_slider_does_not_replay_the_losses():
    def kept(slides):
        channel, passed = jscd.packet_channel(0.5), []
        channel.publish = lambda _, message: passed.append(message)
        for number in range(40):
            if slides:
                channel.set_loss(0.5)
            channel.on_message(number)
        return passed

    assert kept(True) == kept(False) and 10 < len(kept(True)) < 30


def test_a_slider_does_not_replay_the_noise_but_a_seed_does():
    channel = jscd.complex_channel()

    def noise():
        sink = blocks.vector_sink_c()
        run_graph(graph := connect(blocks.vector_source_c(np.zeros(2000)), channel, sink))
        graph.disconnect_all()
        return sink.data()

    first = noise()
    channel.set_snr(0)
    second = noise()
    channel.set_seed(1)
    channel.set_seed(0)
    assert len(first) == 2000 and second != first and noise() == first

import gc
import sys
import time
import weakref
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile

import jscd
from gnuradio import blocks, gr
from gnuradio import filter as filters
from helpers import Keeper, connect, random_bits, run, run_graph, wait_for
from jscd.blocks.stream_block import StreamBlock
from jscd.fec import rcpc

RAMP = np.arange(600_000).astype(np.complex64)


class Gatherer(StreamBlock):
    """A sink of ours: what waits between two stock blocks is lost at a lock."""

    def __init__(self, kind):
        super().__init__([kind])
        self.parts = []

    def take(self, port, items, tags):
        self.parts.append(items.copy())

    def items(self):
        return np.concatenate(self.parts)


@pytest.fixture
def ramp(tmp_path):
    RAMP.tofile(tmp_path / "ramp.cf32")
    return tmp_path / "ramp.cf32"


def run_with_locks(graph, has_begun, locks=3, change=lambda: None):
    graph.start()
    wait_for(has_begun)
    for _ in range(locks):
        graph.lock()
        change()
        graph.unlock()
        time.sleep(0.15)
    graph.wait()


def reading(block):
    return lambda: block.nitems_read(0) > 0


def recorded(path):
    return np.fromfile(path, np.complex64)


def test_a_lock_loses_and_repeats_no_sample(ramp, tmp_path):
    sink = jscd.recording_sink(tmp_path / "b.cf32")
    graph = connect(jscd.recording_source(ramp), blocks.throttle(8, 4e5), sink)
    run_with_locks(graph, reading(sink))
    assert np.array_equal(recorded(tmp_path / "b.cf32"), RAMP)


def test_a_lock_after_the_source_has_ended_loses_nothing(tmp_path):
    RAMP[:60_000].tofile(tmp_path / "a.cf32")
    source = jscd.recording_source(tmp_path / "a.cf32")
    sink = jscd.recording_sink(tmp_path / "b.cf32")
    throttle = blocks.throttle(8, 5e4)
    throttle.set_max_noutput_items(1000)
    run_with_locks(connect(source, throttle, sink), lambda: not source.working)
    assert np.array_equal(recorded(tmp_path / "b.cf32"), RAMP[:60_000])


def test_a_stock_filter_after_our_block_goes_on_as_if_nothing_happened(ramp, tmp_path):
    class Slow(jscd.recording_sink):
        def take(self, *arguments):
            time.sleep(0.01)
            super().take(*arguments)

    sink, taps = Slow(tmp_path / "b.cf32"), [0, 0, 0, 1]
    graph = connect(jscd.recording_source(ramp), filters.fir_filter_ccf(1, taps), sink)
    run_with_locks(graph, reading(sink))
    assert np.array_equal(recorded(tmp_path / "b.cf32")[3:], RAMP[:-3])


def test_a_sink_that_is_swapped_keeps_its_part_and_a_branch_its_whole(ramp, tmp_path):
    first, second, branch = (jscd.recording_sink(tmp_path / f"{n}.cf32") for n in "bcd")
    source, throttle = jscd.recording_source(ramp), blocks.throttle(8, 4e5)
    graph = connect(source, throttle, first)
    graph.connect(source, branch)

    def swap():
        graph.disconnect(throttle, first)
        graph.connect(throttle, second)

    run_with_locks(graph, reading(first), 1, swap)
    parts = [recorded(tmp_path / f"{n}.cf32") for n in "bcd"]
    assert all(part.size for part in parts)
    assert np.array_equal(np.concatenate(parts[:2]), RAMP) and np.array_equal(parts[2], RAMP)


@pytest.mark.parametrize("link", ["channel", "modem", "stages"])
def test_a_lock_loses_and_repeats_no_picture(link, tmp_path, colour, caplog):
    sent = [np.roll(colour, n, 0) for n in range(6)]
    for number, picture in enumerate(sent):
        jscd.save_picture(tmp_path / f"{number}.png", picture)
    sending, receiving = {
        "channel": lambda: ([jscd.image_transmitter()], [jscd.channel_model(snr=5)]),
        "modem": lambda: ([jscd.image_transmitter(), jscd.modulator(sps=2)], [jscd.demodulator(2)]),
        "stages": lambda: (
            [jscd.layered_encoder(), jscd.ldpc_layer_encoder(), jscd.header_inserter()],
            [],
        ),
    }[link]()
    throttle = blocks.throttle(8, 5e5) if link == "modem" else blocks.throttle(4, 2.5e5)
    keeper = Keeper()
    receiver = jscd.image_receiver(updates=1)
    graph = connect(jscd.image_source(tmp_path), *sending, throttle, *receiving, receiver, keeper)
    run_with_locks(graph, reading(receiver), locks=5)
    assert [meta["identity"] for meta in keeper.metas] == list(map(jscd.pictures.identity, sent))
    assert all(meta["final"] for meta in keeper.metas) and not caplog.records


def test_a_channel_model_can_be_swapped_in_mid_picture(picture_file):
    before, old, new = (jscd.channel_model("erasure", ber=ber) for ber in (0, 0.01, 0.02))
    throttle, receiver, keeper = blocks.throttle(4, 2e5), jscd.image_receiver(updates=1), Keeper()
    sending = jscd.image_source(picture_file, repeat=8), jscd.image_transmitter()
    graph = connect(*sending, throttle, before, old, receiver, keeper)

    def swap():
        graph.disconnect(before, old, receiver)
        graph.connect(before, new, receiver)

    run_with_locks(graph, reading(receiver), 1, swap)
    assert sum(meta["final"] for meta in keeper.metas) == 8


def test_both_outputs_of_the_sova_block_survive_a_lock(rng):
    bits = random_bits(rng, 4000, 100)
    source = blocks.vector_source_f(4.0 * rcpc.encode(bits, 16).ravel() - 2)
    decoder = jscd.sova_decoder("8/16", 100, soft_output=True)
    hard = Gatherer("u1")
    soft = Gatherer("f4")
    graph = connect(source, decoder, blocks.throttle(1, 3e5), hard)
    graph.connect((decoder, 1), soft)
    run_with_locks(graph, reading(hard))
    assert np.array_equal(hard.items(), bits.ravel()) and np.array_equal(
        soft.items() > 0, bits.ravel()
    )


@pytest.mark.parametrize("ending", ["cf32", "wav"])
def test_a_stop_and_a_new_start_add_to_the_recording(ending, tmp_path):
    head, sink = blocks.head(8, 1000), jscd.recording_sink(tmp_path / f"a.{ending}")
    graph = connect(blocks.vector_source_c([0.5], repeat=True), head, sink)
    for _ in range(3):
        run_graph(graph)
        head.reset()
    if ending == "wav":
        assert wavfile.read(tmp_path / "a.wav")[1].tolist() == [[16384, 0]] * 3000
    else:
        assert recorded(tmp_path / "a.cf32").tolist() == [0.5] * 3000


@pytest.mark.parametrize("way", ["stop", "head"])
def test_an_ordinary_stop_is_silent(way, caplog, capfd):
    sending = jscd.image_source(repeat=0), jscd.vq_encoder(), jscd.header_inserter()
    throttle, reader = blocks.throttle(4, 1e6), jscd.header_reader()
    throttle.set_max_noutput_items(999)
    if way == "head":
        run_graph(connect(*sending, throttle, reader, blocks.head(4, 9), blocks.null_sink(4)))
    else:
        graph = connect(*sending, throttle, reader, blocks.null_sink(4))
        connect(throttle, jscd.channel_model(snr=-30), jscd.image_receiver(), graph=graph)
        graph.start()
        wait_for(reading(reader))
        graph.stop()
        graph.wait()
    assert reader.nitems_read(0) and not caplog.records and capfd.readouterr() == ("", "")


def test_a_stopped_receiver_still_gives_what_it_holds(picture_file):
    symbols, keeper = jscd.encode(jscd.load_picture(picture_file)), Keeper()
    receiver = jscd.image_receiver(updates=1)
    graph = connect(
        blocks.vector_source_f(symbols, repeat=True), blocks.throttle(4, 1e5), receiver, keeper
    )
    graph.start()
    wait_for(lambda: receiver.nitems_read(0) > symbols.size)
    graph.stop()
    graph.wait()
    assert keeper.metas[0]["final"]


def shared_memory_segments():
    return sum("SYSV" in line for line in Path("/proc/self/maps").read_text().splitlines())


def test_a_finished_flowgraph_is_freed_without_waiting_for_the_collector(picture_file, tmp_path):
    def run_one():
        sending = jscd.image_source(picture_file), jscd.image_transmitter(), jscd.modulator()
        receiving = (
            jscd.demodulator(),
            jscd.image_receiver(),
            jscd.psnr_probe(picture_file, show=False),
        )
        chain = *sending, *receiving, jscd.image_sink(tmp_path / "out")
        connect(*chain).run()
        return [weakref.ref(block) for block in chain]

    gc.collect()
    before = shared_memory_segments()
    gc.disable()
    try:
        references = [reference for _ in range(3) for reference in run_one()]
        wait_for(lambda: not any(reference() for reference in references))
        assert shared_memory_segments() <= before
    finally:
        gc.enable()


def test_blocks_that_nobody_else_keeps_live_as_long_as_their_flowgraph():
    # In a new process, since there the first block is made inside the first call of connect().
    script = """
import gc, jscd
from gnuradio import blocks, gr
def inside():
    outer = gr.hier_block2("outer", *[gr.io_signature(1, 1, 4)] * 2)
    outer.connect(outer, jscd.channel_model("erasure", ber=0), outer)
    return outer
graph, sink = gr.top_block(), blocks.vector_sink_f()
graph.connect(blocks.vector_source_f([1]), jscd.channel_model("erasure", ber=0), inside(), sink)
gc.collect()
graph.run()
print(sink.data())
"""
    assert run(sys.executable, "-c", script).stdout == "[900.0]\n"


def test_a_disconnected_block_is_freed():
    graph, block, sink = gr.top_block(), jscd.channel_model(), blocks.null_sink(4)
    graph.connect(block, sink)
    graph.disconnect(block, sink)
    reference, block = weakref.ref(block), None
    assert reference() is None


def test_locks_that_follow_the_start_and_each_other_at_once_lose_nothing():
    sent, sink = np.arange(400_000, dtype=np.float32), Gatherer("f4")
    channel = jscd.channel_model("erasure", ber=0)
    channel.set_block_alias("tx->rx")
    graph = connect(blocks.vector_source_f(sent), channel, blocks.throttle(4, 1e6), sink)
    graph.start()
    for _ in range(10):
        graph.lock()
        graph.unlock()
    graph.wait()
    assert np.array_equal(sink.items(), 30 * sent)


@pytest.mark.parametrize(
    "ending",
    ["inner.lock(); inner.unlock()", "del graph", "graph.stop(); graph.wait(); graph.start()"],
)
def test_a_flowgraph_that_is_left_running_ends_in_silence(ending, tmp_path):
    script = f"""
import time, jscd
from gnuradio import blocks, gr
graph, sender, inner = gr.top_block(), jscd.image_transmitter(), jscd.demodulator()
graph.msg_connect(jscd.image_source(repeat=0, max_size=64), "out", sender, "in")
graph.connect(sender, (modulator := jscd.modulator()), inner, blocks.null_sink(4))
graph.connect(modulator, jscd.recording_sink("a.cs8"))
graph.start()
while not inner.frames_heard():
    time.sleep(0.01)
{ending}
"""
    done = run(sys.executable, "-c", script, cwd=tmp_path)
    assert not done.stdout + done.stderr and (tmp_path / "a.cs8").exists()

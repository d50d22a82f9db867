import gc
import os
import sys
import threading
import time
import weakref
from pathlib import Path

import numpy as np
import pmt
import pytest
from benchmarks.air import Air
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import wavfile

import jscd
from gnuradio import blocks, gr
from helpers import Keeper, connect, run, run_graph, wait_for
from jscd.blocks.outbox import LENGTH_TAG, Outbox, Tag

RAMP = np.arange(600_000).astype(np.complex64)
STOCK_BUFFER = 8192  # complex samples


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


def is_ramp_but_for_breaks(samples, breaks, length=RAMP.size):
    """At each break, no more is lost or repeated than one stock buffer holds."""
    steps = np.diff([-1, *samples.real, length])
    return np.count_nonzero(steps != 1) <= breaks and np.abs(steps - 1).max() <= STOCK_BUFFER


def test_gnu_radio_is_left_as_it_is():
    script = """
from gnuradio import blocks, gr
classes = gr.top_block, gr.hier_block2, gr.basic_block
theirs = gr.top_block()
theirs.lock = "their own"
before = [dict(vars(each)) for each in (*classes, theirs)]
import jscd
ours = gr.top_block()
ours.connect(blocks.vector_source_c([1]), jscd.demodulator(), blocks.null_sink(4))
ours.run()
assert before == [vars(each) for each in (*classes, theirs)]
"""
    run(sys.executable, "-c", script)


def test_a_lock_neither_cuts_a_recording_nor_starts_it_again(ramp, tmp_path):
    sink = jscd.recording_sink(tmp_path / "b.cf32")
    graph = connect(jscd.recording_source(ramp), blocks.throttle(8, 4e5), sink)
    run_with_locks(graph, reading(sink))
    assert is_ramp_but_for_breaks(recorded(tmp_path / "b.cf32"), 3)
    assert {path.name for path in tmp_path.iterdir()} == {"ramp.cf32", "b.cf32"}


def test_between_two_of_our_blocks_a_lock_loses_and_repeats_nothing(ramp, tmp_path):
    class Slow(jscd.recording_sink):
        def take(self, *arguments):
            time.sleep(0.1)
            super().take(*arguments)

    sink = Slow(tmp_path / "b.cf32")
    run_with_locks(connect(jscd.recording_source(ramp), sink), reading(sink))
    assert np.array_equal(recorded(tmp_path / "b.cf32"), RAMP)


def test_a_source_that_has_ended_steps_back_too(tmp_path):
    RAMP[:60_000].tofile(tmp_path / "a.cf32")
    source = jscd.recording_source(tmp_path / "a.cf32")
    sink = jscd.recording_sink(tmp_path / "b.cf32")
    throttle = blocks.throttle(8, 5e4)
    throttle.set_max_noutput_items(1000)
    run_with_locks(connect(source, throttle, sink), lambda: sink.nitems_read(0) > 20_000)
    assert is_ramp_but_for_breaks(recorded(tmp_path / "b.cf32"), 3, 60_000)


def test_locks_from_two_threads_at_once_keep_the_recording(ramp, tmp_path):
    sink = jscd.recording_sink(tmp_path / "b.cf32")
    graph = connect(jscd.recording_source(ramp), blocks.throttle(8, 6e5), sink)
    both_have_locked = threading.Barrier(2)

    def lock():
        graph.lock()
        both_have_locked.wait()
        graph.unlock()

    graph.start()
    wait_for(reading(sink))
    (other := threading.Thread(target=lock)).start()
    lock()
    other.join()
    graph.wait()
    assert is_ramp_but_for_breaks(recorded(tmp_path / "b.cf32"), 1)


def test_a_lock_does_not_end_a_named_pipe(ramp, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.cf32")
    heard = []
    (reader := threading.Thread(target=lambda: heard.append(pipe.read_bytes()))).start()
    sink = jscd.recording_sink(pipe)
    run_with_locks(
        connect(jscd.recording_source(ramp), blocks.throttle(8, 6e5), sink), reading(sink)
    )
    reader.join()
    assert is_ramp_but_for_breaks(np.frombuffer(heard[0], np.complex64), 3)


def test_a_sink_that_is_swapped_keeps_its_part(ramp, tmp_path):
    first, throttle = jscd.recording_sink(tmp_path / "b.cf32"), blocks.throttle(8, 4e5)
    graph = connect(jscd.recording_source(ramp), throttle, first)

    def swap():
        second = jscd.recording_sink(tmp_path / "c.cf32")
        graph.disconnect(throttle, first)
        graph.connect(throttle, second)

    run_with_locks(graph, reading(first), 1, swap)
    parts = [recorded(tmp_path / f"{n}.cf32") for n in "bc"]
    assert all(part.size for part in parts) and is_ramp_but_for_breaks(np.concatenate(parts), 1)


@pytest.fixture
def six(tmp_path, colour):
    """Saves six pictures, and returns their identities."""
    sent = [np.roll(colour, n, 0) for n in range(6)]
    for number, picture in enumerate(sent):
        jscd.save_picture(tmp_path / f"{number}.png", picture)
    return list(map(jscd.pictures.identity, sent))


def arrived(keeper, key="final"):
    return [meta["identity"] for meta in keeper.metas if meta[key]]


def throttled(size, rate):
    throttle = blocks.throttle(size, rate)
    throttle.set_max_noutput_items(2000)
    return throttle


LINKS = {
    "channel": lambda: (jscd.image_transmitter(), throttled(4, 2.5e5), jscd.channel_model(snr=5)),
    "channel first": lambda: (
        *(jscd.image_transmitter(), jscd.channel_model(snr=5), throttled(4, 2.5e5)),
    ),
    "no tags": lambda: (jscd.image_transmitter(), blocks.tag_gate(4), throttled(4, 2.5e5)),
    "modem": lambda: (
        *(jscd.image_transmitter(), jscd.modulator(sps=2), throttled(8, 5e5), jscd.demodulator(2)),
    ),
    "stages": lambda: (
        *(jscd.layered_encoder(), jscd.ldpc_layer_encoder(), jscd.header_inserter()),
        throttled(4, 2.5e5),
    ),
}


@pytest.mark.parametrize("link", LINKS)
def test_every_picture_arrives_whole_through_locks(link, six, tmp_path):
    keeper, receiver = Keeper(), jscd.image_receiver(updates=1)
    graph = connect(jscd.image_source(tmp_path), *LINKS[link](), receiver, keeper)
    run_with_locks(graph, reading(receiver), locks=3)
    assert set(arrived(keeper)) == set(six) and len(arrived(keeper)) <= 6 + 3


def test_every_packet_arrives_through_locks(six, tmp_path):
    encoder, stock = jscd.packet_encoder(packets=20, rate=200), blocks.message_debug()
    graph = connect(jscd.image_source(tmp_path), encoder)
    graph.msg_connect(encoder, "out", stock, "store")
    keeper = Keeper()
    connect(encoder, jscd.packet_decoder(enhance="off"), keeper, graph=graph)
    run_with_locks(graph, stock.num_messages)
    assert arrived(keeper) == six


def test_locks_that_come_more_often_than_passes_do_not_hold_them_up(picture_file):
    keeper, receiver = Keeper(), jscd.image_receiver(updates=1)
    chain = jscd.image_transmitter(), throttled(4, 4e4), receiver, keeper
    graph = connect(jscd.image_source(picture_file), *chain)
    graph.start()
    for _ in range(100):
        if any(meta["progress"] > 0.5 for meta in keeper.metas):
            break
        wait_for(lambda: receiver.nitems_read(0) >= 4000)
        graph.lock()
        graph.unlock()
    graph.stop()
    graph.wait()
    assert any(meta["progress"] > 0.5 for meta in keeper.metas)


def test_a_channel_model_can_be_swapped_in_mid_picture(six, tmp_path):
    before, old = (jscd.channel_model("erasure", ber=ber) for ber in (0, 0.01))
    receiver, keeper = jscd.image_receiver(updates=1), Keeper()
    sending = jscd.image_source(tmp_path), jscd.image_transmitter()
    graph = connect(*sending, throttled(4, 2e5), before, old, receiver, keeper)

    def swap():
        graph.disconnect(before, old, receiver)
        graph.connect(before, jscd.channel_model("erasure", ber=0.02), receiver)

    run_with_locks(graph, reading(receiver), 1, swap)
    assert set(arrived(keeper)) == set(six)


@given(st.lists(st.integers(1, 40), min_size=1, max_size=9), st.integers(1, 200), st.data())
def test_an_outbox_goes_on_from_the_first_item_that_was_dropped(lengths, room, data):
    outbox, starts = Outbox(reach=50), np.cumsum([0, *lengths])
    for start, length in zip(starts, lengths, strict=False):
        outbox.put(np.arange(length) + start, [Tag(0, LENGTH_TAG, pmt.from_long(length), None)])
    written = sum(chunk.items.size for chunk in outbox.take(room))
    dropped, doubtful = data.draw(st.integers(0, min(written, 30))), data.draw(st.integers(0, 20))
    outbox.step_back(dropped, doubtful)
    first = written - dropped
    first = starts[starts <= max(first - doubtful, 0)][-1] if doubtful else first
    chunks = list(outbox.take(999))
    assert [item for chunk in chunks for item in chunk.items] == list(range(first, starts[-1]))
    tagged = [chunk.items[tag.at] for chunk in chunks for tag in chunk.tags]
    assert tagged == [start for start in starts[:-1] if start >= first]


def test_a_second_run_sends_the_pictures_again(six, tmp_path):
    keeper = Keeper()
    graph = connect(
        jscd.image_source(tmp_path), jscd.image_transmitter(), jscd.image_receiver(), keeper
    )
    for _ in range(2):
        run_graph(graph)
    assert arrived(keeper) == 2 * six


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


@pytest.mark.parametrize("ending", ["by itself", "stop", "held by a callback"])
def test_a_finished_flowgraph_frees_its_buffers_and_its_passes(ending, picture_file, tmp_path):
    def run_one():
        source = jscd.image_source(picture_file, repeat=ending != "stop")
        receiver, sink = jscd.image_receiver(), jscd.image_sink(tmp_path / "out")
        modem = jscd.modulator(), blocks.head(8, 80_000), jscd.demodulator()
        graph = connect(source, jscd.image_transmitter(), *modem, receiver, sink)
        if ending == "held by a callback":
            sink.on_saved = lambda *_: graph.stop
        graph.start()
        if ending == "stop":
            wait_for(reading(receiver))
            graph.stop()
        graph.wait()
        return weakref.ref(receiver._collector._named)

    gc.collect()
    before = shared_memory_segments()
    passes = [run_one() for _ in range(3)]
    wait_for(lambda: gc.collect() >= 0 and shared_memory_segments() <= before)
    assert not any(reference() for reference in passes)


def test_a_receiver_that_is_kept_adds_up_passes_across_flowgraphs(grey):
    receiver, keeper = jscd.image_receiver(updates=1), Keeper()
    for seed in 1, 2:
        source = blocks.vector_source_c(Air(-2)(jscd.transmit(grey), seed))
        run_graph(connect(source, jscd.demodulator(), receiver, keeper))
        gc.collect()
    assert [meta["final"] for meta in keeper.metas] == [False, True]


def test_a_hierarchical_block_of_unnamed_ones_serves_one_flowgraph_after_another():
    outer = gr.hier_block2("outer", *[gr.io_signature(1, 1, 4)] * 2)
    outer.connect(outer, jscd.channel_model("erasure", ber=0), outer)
    for _ in range(3):
        graph, sink = gr.top_block(), blocks.vector_sink_f()
        graph.connect(blocks.vector_source_f([1]), outer, sink)
        graph.run()
        del graph
        gc.collect()
        assert sink.data() == [30]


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


def test_blocks_that_are_swapped_out_free_their_buffers():
    source, sink = blocks.null_source(4), blocks.null_sink(4)
    graph = connect(source, block := jscd.channel_model(), sink)
    graph.start()
    before = shared_memory_segments()
    for _ in range(10):
        graph.lock()
        graph.disconnect(source, block, sink)
        graph.connect(source, block := jscd.channel_model(), sink)
        graph.unlock()
    after = shared_memory_segments()
    graph.stop()
    graph.wait()
    assert after <= before


def test_a_thread_inside_a_kernel_does_not_abort_the_exit():
    script = """
import threading, time, numpy
from jscd.fec import rcpc
def work():
    while True:
        rcpc.viterbi(numpy.ones((64, rcpc.coded_length(400, 16)), "f4"), 400, 16)
class SlowToFree:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
for _ in range(4):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
time.slow = SlowToFree()
"""
    assert not run(sys.executable, "-c", script).stderr


def test_no_thread_of_a_stopped_flowgraph_is_still_packing(picture_file):
    encoder, keeper = jscd.packet_encoder(), Keeper()
    source = jscd.image_source(picture_file, 0)
    graph = connect(source, encoder, jscd.packet_decoder(enhance="off"), keeper)
    graph.start()
    wait_for(lambda: keeper.metas)
    graph.stop()
    graph.wait()
    assert not source._thread.is_alive() and not encoder._thread.is_alive()


@pytest.mark.parametrize(
    "ending",
    ["graph.lock(); graph.unlock()", "del graph", "graph.stop(); graph.wait(); graph.start()"],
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

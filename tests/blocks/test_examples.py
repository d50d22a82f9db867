import json
import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest
import yaml

import jscd
from helpers import JSCD, ROOT, run, start, wait_for

# What each example writes, and the PSNR that it must reach.
ENDING = {
    "simple_link": {"simple_link.png": 34},
    "own_stage": {"own_stage.png": 34},
    "layered_stages": {"layered_stages.png": 22},
    "hybrid_stages": {"hybrid_base.png": 27, "hybrid_wiener.png": 36},
    "radio_link": {"radio_link.png": 33},
    "gmsk_link": {"gmsk_link.png": 33},
}
WINDOWED = {"sdr_receiver": "received/*.png", "recording_player": "received/*.png"}
# Each window's slider, a better place for it, and the least PSNR of its probes, the worst first.
LIVE = {
    "hf_path": ("snr", 25, {"voice": 24}),
    "coherent_gmsk": ("snr", 10, {"stock": 18, "coherent": 26}),
    "packet_link": ("loss", 0, {"packets": 22}),
    "live_simulation": ("snr", 20, {"layered": 26, "hybrid": 28.5}),
    "zhang_wang": ("snr", 2, {"sova": 12, "apri_sova": 12, "listing": 16, "joint": 20}),
    "scalar_recovery": (
        "errors",
        0,
        {"recovery_none": 19, "recovery_mohr": 21, "recovery_mmse": 26},
    ),
    "vq_recovery": (
        "snr",
        3,
        {"recovery_none": 13, "recovery_index_median": 16, "recovery_mmse": 21},
    ),
}
# An Es/N0 at which only a coarse picture arrives.
TUTORIAL = {"tutorial_noise": -3, "tutorial_modem": 12}
# Runs a window with no event loop, and prints each probe's mean before and after a slider moves.
WATCHER = """
import json, os, sys, time
from PyQt5 import Qt
application = Qt.QApplication([])
name, count, slider, value = sys.argv[1:5]
module = __import__(name)
window = getattr(module, name)()
getattr(module, "snippets_main_after_init", id)(window)
heard = {key: [] for key in vars(window) if key.startswith("probe")}
for key, figures in heard.items():
    probe = getattr(window, key)
    def publish(picture, meta, figures=figures, onward=probe.publish_picture):
        figures.extend([meta["psnr"]] * (not meta.get("preview")))
        onward(picture, meta)
    probe.publish_picture = publish
def means():
    start = max(map(len, heard.values()))
    while min(map(len, heard.values())) < start + int(count):
        time.sleep(0.05)
    return {key[6:]: sum(all[start:][: int(count)]) / int(count) for key, all in heard.items()}
window.start()
before = means()
if slider:
    getattr(window, f"set_{slider}")(float(value))
    means()
print(json.dumps([before, means()]), flush=True)
os._exit(0)
"""
SAMPLE = jscd.load_picture(jscd.SAMPLE)


def compile_graphs(folder, *paths):
    environment = os.environ | {"GRC_BLOCKS_PATH": str(ROOT / "grc"), "HOME": str(folder)}
    run("grcc", "-o", folder, *paths, env=environment)


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    compile_graphs(folder, *ROOT.glob("examples/*.grc"))
    return folder


def quality(path):
    return jscd.psnr(SAMPLE, jscd.load_picture(path))


def test_every_example_is_tested():
    assert {path.stem for path in ROOT.glob("examples/*.grc")} == {
        *ENDING,
        *WINDOWED,
        *LIVE,
        *TUTORIAL,
        "sdr_sender",
        "sound_station",
        "zmq_sender",
        "zmq_receiver",
    }


@pytest.mark.parametrize("name", ENDING)
def test_an_example_ends_and_its_pictures_are_good(name, compiled, tmp_path):
    assert not run(sys.executable, compiled / f"{name}.py", cwd=tmp_path).stderr
    qualities = [quality(tmp_path / file) for file in ENDING[name]]
    assert qualities == sorted(qualities)
    assert all(got > least for got, least in zip(qualities, ENDING[name].values(), strict=True))


@pytest.mark.parametrize("name", WINDOWED)
def test_a_windowed_example_sharpens_its_picture(name, compiled, tmp_path, loopback):
    rates = ["--rate", "2e6"] if name == "sdr_receiver" else []
    run(JSCD, "tx", jscd.SAMPLE, "--symbols", 65536, "-o", loopback, *rates)
    (tmp_path / "recording.cf32").symlink_to(loopback)
    with start(sys.executable, compiled / f"{name}.py", cwd=tmp_path) as window:
        try:
            wait_for(
                lambda: window.poll() or any(quality(p) > 26 for p in tmp_path.glob(WINDOWED[name]))
            )
            assert window.poll() is None, window.stderr.read().decode()
        finally:
            window.send_signal(signal.SIGKILL)


def test_the_sound_card_station_saves_what_it_hears(compiled, tmp_path, sound_cards):
    run(JSCD, "tx", jscd.SAMPLE, "--sound-card", "speaker")
    # The file has no header, and the stock source asks its card for 32 bits.
    (np.fromfile(sound_cards, "<i2").astype("<i4") << 16).tofile(sound_cards)
    station = compiled / "sound_station.py", "--sound-card", "microphone"
    with start(sys.executable, *station, cwd=tmp_path, stderr=subprocess.DEVNULL) as window:
        try:
            saved = tmp_path / "received"
            wait_for(lambda: window.poll() or any(quality(p) > 32 for p in saved.glob("*.png")))
            assert window.poll() is None
        finally:
            window.kill()


def watch(compiled, name, count, slider="", value=0):
    return json.loads(
        run(sys.executable, "-c", WATCHER, name, count, slider, value, cwd=compiled).stdout
    )


@pytest.mark.parametrize("name", LIVE)
def test_a_live_window_opens_where_its_decoders_differ_and_follows_its_slider(name, compiled):
    slider, better, least = LIVE[name]
    before, after = watch(compiled, name, 20 if name == "zhang_wang" else 2, slider, better)
    qualities = [before[probe] for probe in least]
    assert all(before[probe] > psnr for probe, psnr in least.items())
    assert all(np.diff(qualities) > 0) and sum(after.values()) > sum(qualities) + 2


@pytest.mark.parametrize("name", TUTORIAL)
def test_the_tutorials_picture_is_whole_and_then_coarse(name, compiled):
    before, after = watch(compiled, name, 1, "snr", TUTORIAL[name])
    assert before[""] > 33 and 20 < after[""] < 30


# Prints the power that goes into a stock channel, over that of its noise, in dB.
TAP = """
import os, sys, time, numpy
from PyQt5 import Qt
from gnuradio import blocks
application = Qt.QApplication([])
name, feeder, voltage = sys.argv[1:]
window, tap = getattr(__import__(name), name)(), blocks.vector_sink_c()
for block in vars(window).values():
    if isinstance(block, blocks.throttle):
        block.set_sample_rate(1e7)
window.connect(getattr(window, feeder), (head := blocks.head(8, 500_000)), tap)
window.start()
while head.nitems_written(0) < 500_000:
    time.sleep(0.05)
power = numpy.mean(numpy.abs(tap.data()) ** 2)
print(10 * numpy.log10(power / eval(voltage, vars(window)) ** 2), window.snr, flush=True)
os._exit(0)
"""
# The sampled band over the one that each example's SNR is in. Of sound, half the power is kept.
BANDS = {"hf_path": 8000 / 2500 / 2, "live_simulation": 4, "radio_link": 4, "tutorial_modem": 2}


def graph_of(name):
    return yaml.safe_load((ROOT / f"examples/{name}.grc").read_text())


@pytest.mark.parametrize("name", BANDS)
def test_an_examples_snr_is_the_true_one(name, compiled):
    graph = graph_of(name)
    channel = next(b for b in graph["blocks"] if b["id"] == "channels_channel_model")
    feeder = next(source for source, _, sink, _ in graph["connections"] if sink == channel["name"])
    voltage = channel["parameters"]["noise_voltage"]
    said = run(sys.executable, "-c", TAP, name, feeder, voltage, cwd=compiled).stdout
    ratio, snr = map(float, said.split()[-2:])
    assert ratio + 10 * np.log10(BANDS[name]) == pytest.approx(snr, abs=0.7)


@pytest.mark.parametrize("name", [*LIVE, "sound_station"])
def test_bars_grow_from_the_left_and_means_follow_the_sliders(name):
    """A stock bar is drawn from zero."""
    blocks = graph_of(name)["blocks"]
    sliders = [block["name"] for block in blocks if block["id"] == "variable_qtgui_range"]
    for fields in (block["parameters"] for block in blocks):
        assert "NUM_GRAPH_HORIZ" not in fields.get("graph_type", "") or float(fields["min"]) == 0
        assert "mean_of" not in fields or all(each in fields["restart_on"] for each in sliders)


def test_two_flowgraphs_talk_over_zmq(compiled):
    with start(sys.executable, compiled / "zmq_sender.py") as sender:
        try:
            assert all(means[""] > 27 for means in watch(compiled, "zmq_receiver", 1))
        finally:
            sender.kill()


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.grc")), ids=lambda path: path.stem)
def test_no_wire_runs_back_across_the_canvas(path):
    graph = yaml.safe_load(path.read_text())
    places = {block["name"]: block["states"]["coordinate"] for block in graph["blocks"]}
    for source, _, sink, _ in graph["connections"]:
        assert 0 < places[sink][0] - places[source][0] < 500


@pytest.mark.parametrize("path", sorted(ROOT.glob("grc/*")), ids=lambda path: path.name)
def test_every_field_is_documented_and_every_setter_has_its_callback(path):
    block = yaml.safe_load(path.read_text())
    fields, words = block.get("parameters", ()), " ".join(block["documentation"].split())
    assert all(field["label"].split(" (")[0] in words for field in fields)
    kind = getattr(jscd, block["id"].removeprefix("jscd_"))
    # Only what is typed in can hold a variable.
    names = [field["id"] for field in fields if field["dtype"] != "enum"]
    callbacks = {f"set_{name}(${{{name}}})" for name in names if hasattr(kind, f"set_{name}")}
    written = block["templates"].get("callbacks", ())
    assert {re.sub(r" if mode in .* else 0", "", call) for call in written} == callbacks


def test_the_sender_example_sends_nothing_until_a_radio_is_enabled(compiled, tmp_path, loopback):
    run(sys.executable, compiled / "sdr_sender.py")
    assert not loopback.exists()
    graph = yaml.safe_load((ROOT / "examples/sdr_sender.grc").read_text())
    next(block for block in graph["blocks"] if block["name"] == "radio")["states"]["state"] = (
        "enabled"
    )
    (tmp_path / "on.grc").write_text(yaml.safe_dump(graph))
    compile_graphs(tmp_path, tmp_path / "on.grc")
    sender = sys.executable, tmp_path / "sdr_sender.py", "--freq", "434e6"
    refusal = subprocess.run([*sender, "--gain=-60"], capture_output=True, text=True)
    assert "it takes 0 to 89 dB" in refusal.stderr and not loopback.exists()
    run(*sender, "--device", "driver=loopback,queue=4194304")
    run(JSCD, "rx", loopback, "--rate", "2e6", "-o", tmp_path / "out")
    assert quality(next(tmp_path.glob("out/*.png"))) > 33


def test_every_block_has_a_definition_that_makes_it_under_every_choice(tmp_path, monkeypatch):
    from gnuradio.grc.core.platform import Platform

    from gnuradio import gr

    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.cf32").write_bytes(bytes(8))
    platform = Platform(
        version=gr.version(), version_parts=gr.version().split(".")[:3], prefs=gr.prefs()
    )
    platform.build_library(
        [str(ROOT / "grc"), os.path.join(gr.prefix(), "share/gnuradio/grc/blocks")]
    )
    assert {path.name for path in ROOT.glob("grc/*")} == {
        f"jscd_{n}.block.yml" for n in jscd.blocks.__all__
    }
    for name in set(jscd.blocks.__all__) - {"image_display", "radio_sink"}:
        graph = platform.make_flow_graph()
        block = graph.new_block(f"jscd_{name}")
        assert len(block.documentation[""]) > 40
        block.params["id"].set_value("made")
        if name.startswith("recording"):
            block.params["path"].set_value("a.cf32")
        if "callsign" in block.params:
            block.params["callsign"].set_value("N0CALL")
        choices = [
            (p, value)
            for p in block.params.values()
            if p.key != "sample_format"
            for value in p.options
        ]
        for parameter, value in choices or [(block.params["id"], "made")]:
            before = parameter.get_value()
            parameter.set_value(value)
            graph.rewrite()
            if parameter.key != "watch":
                assert isinstance(eval(block.templates.render("make")), getattr(jscd, name))
            parameter.set_value(before)


def test_the_display_paints_the_picture():
    from PyQt5 import QtWidgets

    application = QtWidgets.QApplication([])
    display = jscd.image_display("title")
    display.on_picture(np.full((101, 77, 3), [200, 10, 30], np.uint8), {"width": 77, "height": 101})
    image = display.widget().grab().toImage()
    assert image.pixelColor(image.width() // 2, 100).getRgb()[:3] == (200, 10, 30)
    del application

import os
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
    "zhang_wang": {"zhang_wang_sova.png": 14, "zhang_wang_apri_sova.png": 14},
    "layered_stages": {"layered_stages.png": 22},
    "scalar_recovery": {"scalar_mohr.png": 22, "scalar_mmse.png": 28},
    "vq_recovery": {"vq_index_median.png": 18, "vq_mmse.png": 24},
    "radio_link": {"radio_link.png": 33},
}
WINDOWED = {
    "live_simulation": "live_simulation.png",
    "sdr_receiver": "received/*.png",
    "recording_player": "received/*.png",
}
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
    assert {path.stem for path in ROOT.glob("examples/*.grc")} == {*ENDING, *WINDOWED, "sdr_sender"}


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

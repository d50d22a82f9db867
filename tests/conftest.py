import os

import numpy as np
import pytest
from hypothesis import settings
from PIL import Image

import jscd
import optional
from jscd import _core

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")
os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # in each command, idle threads would spin
# No test may load a real radio's driver: some search the network.
os.environ["SOAPY_SDR_ROOT"] = os.environ["SOAPY_SDR_PLUGIN_PATH"] = os.devnull

collect_ignore = (
    [] if optional.IS_WHOLE else ["blocks", "released", "web/test_page.py", "web/test_keying.py"]
)


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        for name in mark.args:
            optional.require(name)


@pytest.fixture(scope="session")
def colour():
    return jscd.load_picture(jscd.SAMPLE, 256)


@pytest.fixture(scope="session")
def grey(colour):
    return np.asarray(Image.fromarray(colour).convert("L"))


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def picture_file(tmp_path, colour):
    jscd.save_picture(tmp_path / "sent.png", colour[:150, 40:241])
    return tmp_path / "sent.png"


@pytest.fixture
def on_every_vector_path():
    """Gives a job's result on each vector path that this processor has, the portable one too."""

    def results(job):
        for name in _core.vector_paths():
            _core.use_vector_path(name)
            yield job()

    yield lambda job: list(results(job))
    _core.use_vector_path(_core.vector_paths()[0])


@pytest.fixture(scope="session")
def loopback_plugin(tmp_path_factory):
    from helpers import ROOT, run

    folder = tmp_path_factory.mktemp("soapy")
    run(
        "g++",
        "-O1",
        "-shared",
        "-fPIC",
        ROOT / "tests/loopback.cpp",
        "-lSoapySDR",
        "-o",
        folder / "loopback.so",
    )
    return folder


@pytest.fixture
def loopback(loopback_plugin, tmp_path, monkeypatch):
    """Makes the loopback the only radio there is. Returns the file that stands for the air."""
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", str(loopback_plugin))
    monkeypatch.setenv("JSCD_LOOPBACK_FILE", str(tmp_path / "air.cf32"))
    return tmp_path / "air.cf32"


@pytest.fixture
def sound_cards(tmp_path, monkeypatch):
    """ALSA devices on a file: `microphone` hears what `speaker` played. Returns that file."""
    optional.require("linux")
    played = tmp_path / "played.raw"
    (tmp_path / "alsa.conf").write_text(f"""
        pcm.nowhere {{ type null }}
        pcm.speaker {{ type file; slave.pcm nowhere; file "{played}" }}
        pcm.microphone {{ type file; slave.pcm nowhere; file "/dev/null"; infile "{played}" }}
    """)
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))
    return played

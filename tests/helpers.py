import os
import shutil
import signal
import subprocess
import sysconfig
import threading
import time
from pathlib import Path

import numpy as np

import optional

gr = optional.module("gnuradio.gr")

ROOT = Path(__file__).parents[1]
JSCD = Path(os.environ.get("JSCD") or shutil.which("jscd", path=sysconfig.get_path("scripts")))
SCHEMES_OF_BITS = ["layered", "spiht", "scalar", "vq"]


def _require(words, options):
    if str(words[0]) == Path(words[0]).name:
        optional.require(words[0])
    if words[1:2] in (("simulate",), ("companion",)):
        optional.require("gnuradio")
    if "preexec_fn" in options:
        optional.require("linux")


def run(*words, status=0, **options):
    _require(words, options)
    done = subprocess.run(
        list(map(str, words)), capture_output=True, text=True, timeout=200, **options
    )
    assert done.returncode == status and "Traceback" not in done.stderr, done.stdout + done.stderr
    return done


def start(*words, **options):
    _require(words, options)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(list(map(str, words)), **pipes | options)


def ends_well_at(number, process):
    """Sends that signal. Windows has none for a single process, and kills it."""
    process.send_signal(signal.SIGTERM if os.name == "nt" else number)
    return process.wait(60) == (1 if os.name == "nt" else 0)


def refused(*words, status=2, **options):
    """The one line that the command gives as its cause."""
    (line,) = run(JSCD, *words, status=status, **options).stderr.splitlines()
    return line


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def connect(*blocks, graph=None):
    """Chains blocks, by messages where a block takes pictures."""
    graph = graph or gr.top_block()
    for before, after in zip(blocks, blocks[1:], strict=False):  # noqa: RUF007
        if getattr(after, "_takes_pictures", False):
            graph.msg_connect(before, "out", after, "in")
        else:
            graph.connect(before, after)
    return graph


def run_graph(graph):
    thread = threading.Thread(target=graph.run, daemon=True)
    thread.start()
    thread.join(90)
    assert not thread.is_alive(), "the flowgraph did not end by itself"


class Keeper(optional.module("jscd.blocks.base").Block if optional.IS_WHOLE else object):
    def __init__(self):
        optional.require("gnuradio")
        super().__init__()
        self.pictures, self.metas = [], []

    def on_picture(self, picture, meta):
        self.pictures.append(picture)
        self.metas.append(meta)


def random_bits(rng, *shape):
    return rng.integers(0, 2, shape, np.uint8)


def same(pictures):
    return all(np.array_equal(picture, pictures[0]) for picture in pictures)


def read_morse(samples):
    """From a keyed carrier, by the lengths of its marks and gaps."""
    keyed = np.abs(samples[4608::9216]) > 0.2
    runs = "".join("1" if on else "0" for on in keyed).strip("0")
    return runs.replace("111", "-").replace("1", ".").replace("000", " ").replace("0", "")

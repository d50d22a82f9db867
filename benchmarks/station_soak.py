"""`jscd station` under load: its memory over many pictures with five browsers, and its idle CPU."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

import jscd
from benchmarks import air
from benchmarks.browser import chromium
from benchmarks.soak import megabytes_of, require_flat
from benchmarks.timing import JSCD, require

_BROWSERS, _IDLE_SECONDS, _RATE, _MOST_IDLE_SHARE = 5, 30, 48000, 0.1


@contextmanager
def _station(*words: str) -> Iterator[tuple[int, IO[bytes], str]]:
    """Its process, its input and its link."""
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/said", "w+") as said:
        command = [JSCD, "station", "-", "--port", "0", "-o", f"{folder}/pictures", *words]
        environment = os.environ | {"XDG_CONFIG_HOME": folder}
        with subprocess.Popen(
            command, 0, stdin=subprocess.PIPE, stdout=said, env=environment
        ) as process:
            assert process.stdin
            while not (line := Path(said.name).read_text()).endswith("\n"):
                time.sleep(0.1)
            try:
                yield process.pid, process.stdin, line.split()[-1]
            finally:
                process.terminate()


def pictures(count: int) -> None:
    """Every browser must come to show them all."""
    photo, megabytes = jscd.load_picture(jscd.SAMPLE), []
    with _station() as (process, pipe, link), chromium() as browser:
        for _ in range(_BROWSERS):
            browser.switch_to.new_window("window")
            browser.get(link)
        for number in range(count):
            sent = jscd.transmit(
                np.roll(photo, divmod(number, 256), (0, 1))[:64, :64], symbols=8000
            )
            pipe.write(air.Air(5, lead=100)(sent, number).tobytes())
            megabytes.append(megabytes_of(process))
        time.sleep(10)
        for window in browser.window_handles[1:]:
            browser.switch_to.window(window)
            shown = browser.find_element("id", "total").text
            require(shown.endswith(f" {count} pictures"), f"a browser shows {shown}")
    print(f"{_BROWSERS} browsers show {count} pictures")
    require_flat(megabytes)


def idle() -> None:
    """On noise at a sound card's pace, with one browser."""
    rng = np.random.default_rng(0)
    with _station("--mode", "ssb") as (process, pipe, link), chromium() as browser:
        browser.get(link)
        time.sleep(2)
        before, begun = _cpu_seconds(process), time.monotonic()
        for step in range(10 * _IDLE_SECONDS):
            time.sleep(max(begun + step / 10 - time.monotonic(), 0))
            pipe.write(rng.normal(0, 2000, _RATE // 10).astype("<i2").tobytes())
        share = (_cpu_seconds(process) - before) / (time.monotonic() - begun)
    print(f"idle, it takes {share:.1%} of a core")
    require(share < _MOST_IDLE_SHARE, "that is too much")


def _cpu_seconds(process: int) -> float:
    user, system = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


if __name__ == "__main__":
    idle()
    pictures(int(sys.argv[1]) if sys.argv[1:] else 1000)

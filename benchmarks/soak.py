"""Many pictures through a receiver of each kind, with bursts, lost samples and drift.

Each is sent twice, and all must arrive whole, in flat memory. Then an hour of noise and other
people's signals must give none.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

import jscd
from benchmarks import air
from benchmarks.sound import RATE, babble
from benchmarks.timing import JSCD, require
from jscd.pictures import identity

_MOST_MEGABYTES, _MOST_GROWTH = 400, 20
_SNRS = {"single": 5, "gmsk": 5, "fsk": 8}


def _on_the_air(stream: np.ndarray, carrier: str) -> np.ndarray:
    if carrier == "single":
        return air.baseband(stream, passes=2)
    bits = jscd.carrier("gmsk-bits" if carrier == "gmsk" else "sync")().send(stream)
    return air.chip(np.tile(np.concatenate(list(bits)), 2), 0.496 if carrier == "gmsk" else 0.7)


def pictures(count: int, carrier: str) -> None:
    """Sends that many through one receiver."""
    rng, photo, sent, megabytes = np.random.default_rng(0), jscd.load_picture(jscd.SAMPLE), {}, []
    with tempfile.TemporaryDirectory() as folder:
        command = [JSCD, "rx", "-", "--carrier", carrier, "--sps", str(air.SPS), "-o", folder]
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
        ) as receiver:
            assert receiver.stdin
            for number in range(count):
                picture = np.roll(photo, divmod(number, 256), (0, 1))[:256, :256]
                stream = jscd.encode(picture, symbols=30000)
                sent[identity(picture)] = identity(jscd.decode(stream).picture)
                between = air.Air(
                    _SNRS[carrier],
                    rng.uniform(-1, 1),
                    drift=rng.uniform(-5e-6, 5e-6),
                    lead=int(rng.integers(100, 30000)),
                    bursts=0.05,
                    losses=2e-5,
                )
                receiver.stdin.write(between(_on_the_air(stream, carrier), number).tobytes())
                megabytes.append(megabytes_of(receiver.pid))
        received = {
            int(p.stem, 16): identity(jscd.load_picture(p)) for p in Path(folder).glob("*.png")
        }
    spoilt = [number for number, name in enumerate(sent) if received.get(name) != sent[name]]
    print(f"{carrier}: {len(received)} of {count} pictures came, and {len(spoilt)} are not whole")
    require(not spoilt and len(received) == count, f"these pictures are not whole: {spoilt}")
    require_flat(megabytes)


def _speech(is_on: bool, rng: np.random.Generator) -> np.ndarray:
    hiss = rng.normal(0, 0.001 if is_on else 0.1, 60 * RATE).astype(np.float32)
    return hiss + is_on * babble(60, rng)


def _others_fsk(is_on: bool, rng: np.random.Generator) -> np.ndarray:
    tones = rng.choice([-1, 1], 60 * 9600)
    sent = air.chip(tones, rng.choice([0.5, 1]), None)
    return air.Air(15 if is_on else -20, rng.uniform(-1, 1), drift=0)(sent)


def no_pictures(minutes: int, heard: Callable[..., np.ndarray], options: str) -> None:
    """Plays that many minutes to one receiver. Every other one has a signal that is not ours."""
    rng, megabytes = np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as folder:
        command = [JSCD, "rx", "-", *options.split(), "-o", folder]
        with subprocess.Popen(command, stdin=subprocess.PIPE) as receiver:
            assert receiver.stdin
            for minute in range(minutes):
                receiver.stdin.write(heard(minute % 2, rng).tobytes())
                megabytes.append(megabytes_of(receiver.pid))
        require(receiver.returncode == 1 and not any(Path(folder).iterdir()), "it made one up")
    print(f"no picture from {minutes} minutes, with {options}")
    require_flat(megabytes)


def megabytes_of(process: int) -> float:
    """The memory that it holds now."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1024


def require_flat(megabytes: list[float]) -> None:
    """Prints how those readings went, and ends the run if they grew."""
    early, late = (float(np.median(part)) for part in np.array_split(megabytes, 5)[1::3])
    print(f"{early:.0f} MB early, {late:.0f} MB late, {max(megabytes):.0f} MB at most")
    require(max(megabytes) < _MOST_MEGABYTES and late - early < _MOST_GROWTH, "memory grew")


if __name__ == "__main__":
    for name in _SNRS:
        pictures(int(sys.argv[1]) if sys.argv[1:] else 1000, name)
    no_pictures(60, _speech, f"--format mono32f --rate {RATE}")
    for name in "gmsk", "fsk":
        no_pictures(60, _others_fsk, f"--carrier {name}")

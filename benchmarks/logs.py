"""CPU seconds and peak memory of `jscd unpack` on 100 MB that hold no packet."""

import base64
import gzip
import json
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.timing import JSCD, usage
from jscd.experiments.papers.common import table

_BYTES = 10**8

LINES: dict[str, Callable[[bytes], str]] = {
    "Times and hex": lambda data: f"2026-01-01 10:00:07|{data.hex()}",
    "A hex dump": lambda data: f"00000010  {data[:16].hex(' ')}  |................|",
    "JSON with base64": lambda data: json.dumps(
        {"rssi": -90, "data": base64.b64encode(data).decode()}
    ),
    "Python's bytes": repr,
    "Decimals": lambda data: str(list(data)),
    "A system log": lambda data: (
        f"Dec 20 10:00:07 pi kernel[{data[0]}]: usb 1-1: new device {data[1]}"
    ),
    "Only the sync byte": lambda data: "a7" * len(data),
}


def _row(name: str, path: Path) -> list[str]:
    rng = np.random.default_rng(0)
    part = "".join(f"{LINES[name](rng.bytes(255))}\n" for _ in range(4000)).encode()
    with gzip.open(path, "wb", compresslevel=0) as file:
        for _ in range(-(-_BYTES // len(part))):
            file.write(part)
    seconds, megabytes = usage([JSCD, "unpack", path, "-o", path.with_name("out")], status=1)
    return [name, f"{seconds:.1f}", f"{megabytes:.0f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = [_row(name, Path(folder, "log.gz")) for name in LINES]
    print(table("100 MB of log", ["", "Seconds", "MB"], rows))

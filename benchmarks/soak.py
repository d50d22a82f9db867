"""Many pictures through one receiver, with bursts, lost samples and drift. Each is sent twice, and
all must arrive whole, in flat memory."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import jscd
from benchmarks import air
from benchmarks.timing import JSCD, require
from jscd.pictures import identity

_MOST_MEGABYTES, _MOST_GROWTH = 400, 20
_SNR = 5


def main(count: int) -> None:
    rng, photo, sent, megabytes = np.random.default_rng(0), jscd.load_picture(jscd.SAMPLE), {}, []
    with tempfile.TemporaryDirectory() as folder:
        command = [JSCD, "rx", "-", "--sps", str(air.SPS), "-o", folder]
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
        ) as receiver:
            assert receiver.stdin
            for number in range(count):
                picture = np.roll(photo, divmod(number, 256), (0, 1))[:256, :256]
                stream = jscd.encode(picture, symbols=30000)
                sent[identity(picture)] = identity(jscd.decode(stream).picture)
                between = air.Air(
                    _SNR,
                    rng.uniform(-1, 1),
                    drift=rng.uniform(-5e-6, 5e-6),
                    lead=int(rng.integers(100, 30000)),
                    bursts=0.05,
                    losses=2e-5,
                )
                receiver.stdin.write(between(air.baseband(stream, passes=2), number).tobytes())
                status = Path(f"/proc/{receiver.pid}/status").read_text()
                megabytes.append(int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1024)
        received = {
            int(p.stem, 16): identity(jscd.load_picture(p)) for p in Path(folder).glob("*.png")
        }
    whole = sum(received.get(name) == pixels for name, pixels in sent.items())
    early, late = (float(np.median(part)) for part in np.array_split(megabytes, 5)[1::3])
    print(
        f"{whole} of {count} pictures whole; "
        f"{early:.0f} MB early, {late:.0f} MB late, {max(megabytes):.0f} MB at most"
    )
    require(whole == count == len(received), "pictures were lost")
    require(max(megabytes) < _MOST_MEGABYTES and late - early < _MOST_GROWTH, "memory grew")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)

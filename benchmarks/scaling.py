"""Time and memory of `jscd encode` and `decode` against the size of a colour picture."""

import tempfile
from pathlib import Path

import numpy as np

import jscd
from benchmarks.timing import JSCD, usage

_SIZES = ((612, 408), (1936, 1291), (6000, 4000))


def main() -> None:
    """Prints the table."""
    print(
        "| Megapixels | Scheme | Encode, s | Encode, MB | Decode, s | Decode, MB |\n|" + "---|" * 6
    )
    photo = jscd.load_picture(jscd.SAMPLE)
    with tempfile.TemporaryDirectory() as folder:
        sent, symbols, received = (Path(folder) / name for name in ("a.ppm", "a.f32", "b.png"))
        for width, height in _SIZES:
            # Tiled, so that every size has as much detail in a pixel.
            jscd.save_picture(
                sent, np.pad(photo, ((0, height), (0, width), (0, 0)), "symmetric")[:height, :width]
            )
            for scheme in "layered", "hybrid", "spiht":
                encoding = usage([JSCD, "encode", sent, "-o", symbols, "--scheme", scheme])
                decoding = usage([JSCD, "decode", symbols, "-o", received])
                cells = " | ".join(
                    f"{seconds:.1f} | {megabytes:.0f}"
                    for seconds, megabytes in (encoding, decoding)
                )
                print(f"| {width * height / 1e6:.2g} | {scheme} | {cells} |", flush=True)


if __name__ == "__main__":
    main()

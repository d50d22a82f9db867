"""Time and memory of `jscd encode` and `decode` against the size of a colour picture."""

import tempfile
from pathlib import Path

import numpy as np

import jscd
from benchmarks.timing import JSCD, usage
from jscd.arrays import Picture

_SIZES = ((612, 408), (1936, 1291), (6000, 4000))


def tiled(photo: Picture, width: int, height: int) -> Picture:
    """As much detail in a pixel at every size. No two tiles are alike, or coder 2 learns them."""
    rng = np.random.default_rng(0)
    rows, cols = (
        np.concatenate([np.arange(rng.integers(64), 512)[:: (-1) ** n] for n in range(16)])[:side]
        for side in (height, width)
    )
    picture = photo[np.ix_(rows, cols)]
    # A row at a time, since this process's peak memory would count in its children's.
    for row, gain in zip(picture, np.linspace(0.8, 1, height), strict=True):
        row[:] = row * np.linspace(0.8 * gain, gain, width)[:, None]
    return picture


def main() -> None:
    """Prints the table."""
    print(
        "| Megapixels | Scheme | Encode, s | Encode, MB | Decode, s | Decode, MB |\n|" + "---|" * 6
    )
    photo = jscd.load_picture(jscd.SAMPLE)
    with tempfile.TemporaryDirectory() as folder:
        sent, symbols, received = (Path(folder) / name for name in ("a.ppm", "a.f32", "b.png"))
        for width, height in _SIZES:
            jscd.save_picture(sent, tiled(photo, width, height))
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

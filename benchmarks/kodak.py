"""Beside AVIF and the neural systems: python -m benchmarks.kodak FOLDER..."""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import jscd
from jscd.arrays import Picture
from jscd.experiments.papers.common import table
from jscd.experiments.trials import mean_and_error

_SNRS = (1, 4, 7, 10, 13)
_SAMPLES_A_SYMBOL = 16
_AVIF = "avifenc", "--speed", "4", "--yuv", "444", "--jobs", "1", "--advanced", "tune=psnr"
_QUANTISERS = range(63, 0, -8)
# Each with the sender's options and the receiver's.
_ROWS: dict[str, tuple[dict, dict]] = {
    "layered on QAM": ({}, {}),
    "The same with no network": ({}, {"enhance": "off"}),
    "The same with source coder 1": ({"coder": 1}, {}),
}


def ours(picture: Picture, snr: float) -> list[float]:
    """For each of _ROWS, planned for just that Es/N0."""
    plan: dict = {"modulation": "auto", "design_snr": snr, "floor_snr": "design"}
    qualities = []
    for sender, receiver in _ROWS.values():
        sent = jscd.encode(picture, symbols=picture.size // _SAMPLES_A_SYMBOL, **plan, **sender)
        heard = jscd.Channel("awgn", snr, seed=int(picture.sum()))(sent)
        try:
            qualities.append(jscd.psnr(picture, jscd.decode(heard, **receiver).picture))
        except jscd.NoPictureError:
            qualities.append(jscd.psnr(picture, None))
    return qualities


def avif_at_capacity(path: Path, picture: Picture) -> np.ndarray:
    """At each SNR, between two files whose sizes lie around all that the channel could carry."""
    wanted = picture.size / _SAMPLES_A_SYMBOL * np.log2(1 + 10 ** (np.array(_SNRS) / 10)) / 8
    sizes: list[int] = []
    qualities = []
    with tempfile.TemporaryDirectory() as folder:
        coded, decoded = Path(folder, "a.avif"), Path(folder, "a.png")
        for level in itertools.takewhile(
            lambda _: not sizes or sizes[-1] < wanted[-1], _QUANTISERS
        ):
            quality = "--advanced", "end-usage=q", "--advanced", f"cq-level={level}"
            for command in (
                [*_AVIF, "--min", "0", "--max", "63", *quality, path, coded],
                ["avifdec", coded, decoded],
            ):
                subprocess.run(list(map(str, command)), check=True, capture_output=True)
            sizes.append(coded.stat().st_size)
            qualities.append(jscd.psnr(picture, jscd.load_picture(decoded)))
    return np.interp(np.log(wanted), np.log(sizes), qualities, np.nan, np.nan)


def main(folders: list[str]) -> None:
    """Prints the table for the Kodak pictures in those folders."""
    paths = sorted((p for f in folders for p in Path(f).glob("kodim*.png")), key=lambda p: p.name)
    pictures = list(map(jscd.load_picture, paths))
    figures = np.array([[ours(picture, snr) for snr in _SNRS] for picture in pictures])
    avif = np.array(list(map(avif_at_capacity, paths, pictures)))
    means = [
        *zip(_ROWS, figures.mean(axis=0).T, strict=True),
        ("AVIF at capacity", avif.mean(axis=0)),
    ]
    rows = [[name, *(f"{mean:.2f}" for mean in row)] for name, row in means]
    leads = (figures[..., 0] - avif).T
    rows.append(["Ours less AVIF", *("{:.2f} ± {:.2f}".format(*mean_and_error(x)) for x in leads)])
    print(table(", ".join(p.stem for p in paths), ["Es/N0, dB", *map(str, _SNRS)], rows))


if __name__ == "__main__":
    main(sys.argv[1:])

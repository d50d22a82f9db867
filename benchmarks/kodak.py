"""Beside AVIF and the neural systems: python -m benchmarks.kodak FOLDER..."""

import sys
from pathlib import Path

import numpy as np

import jscd
from jscd.arrays import Picture
from jscd.cores import on_all_cores
from jscd.experiments import baselines, codecs
from jscd.experiments.papers.common import table
from jscd.experiments.trials import mean_and_error

_SNRS = (1, 4, 7, 10, 13)
_SAMPLES_A_SYMBOL = 16
_AVIF_SPEED, _AVIF_STRIDE = 4, 8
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


def avif_at_capacity(picture: Picture) -> np.ndarray:
    """A sweep's baseline at its strongest: slower, and between the two files around each size."""
    bits = np.array([baselines.capacity("awgn", snr, is_complex=True) for snr in _SNRS])
    wanted, sizes, qualities = picture.size / _SAMPLES_A_SYMBOL * bits / 8, [], []
    for quality in range(0, codecs.FINEST_AVIF, _AVIF_STRIDE):
        sizes.append(len(file := codecs.avif_of_quality(picture, quality, _AVIF_SPEED)))
        qualities.append(jscd.psnr(picture, codecs.opened(file, is_grey=False)))
        if sizes[-1] >= wanted[-1]:
            break
    return np.interp(np.log(wanted), np.log(sizes), qualities, np.nan, np.nan)


def main(folders: list[str]) -> None:
    """Prints the table for the Kodak pictures in those folders."""
    paths = sorted((p for f in folders for p in Path(f).glob("kodim*.png")), key=lambda p: p.name)
    pictures = list(map(jscd.load_picture, paths))
    figures = np.array([[ours(picture, snr) for snr in _SNRS] for picture in pictures])
    avif = np.array(list(on_all_cores(avif_at_capacity, pictures)))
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

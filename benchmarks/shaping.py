"""What shaping gains and costs: python -m benchmarks.shaping PICTURE..."""

import functools
import sys

import numpy as np

import jscd
from jscd.arrays import Picture
from jscd.cores import on_all_cores
from jscd.experiments.papers.common import table
from jscd.experiments.trials import mean_and_error
from jscd.schemes import layered, layers, weaving

_SNRS = (1, 4, 7, 10, 13)
_SAMPLES_A_SYMBOL, _DRAWS = 16, 10


def measured(modulation: str, snr: float, picture: Picture) -> tuple[float, int, float]:
    """The mean PSNR over the draws, how many of them lost a block, and the peak power in dB."""
    plan: dict = {"modulation": modulation, "design_snr": snr, "floor_snr": "design"}
    sent = jscd.encode(picture, symbols=picture.size // _SAMPLES_A_SYMBOL, **plan)
    channel = jscd.Channel("awgn", snr, seed=int(picture.sum()))
    whole, damaged = None, []
    for _ in range(_DRAWS):
        if not _arrives(heard := channel(sent)):
            damaged.append(_psnr(picture, heard))
        elif whole is None:  # every draw that arrives gives the same picture
            whole = _psnr(picture, heard)
    mean = (sum(damaged) + (whole or 0) * (_DRAWS - len(damaged))) / _DRAWS
    return mean, len(damaged), 10 * np.log10(np.quantile(np.abs(sent) ** 2, 0.999))


def _arrives(heard: jscd.Soft) -> bool:
    try:
        header, soft = weaving.read_header(heard)
        (layer,) = layered.Parameters.unpack(header, soft.size).layers
        return layers.recover(soft, [layer]).size == layer.bytes
    except jscd.NoPictureError:
        return False


def _psnr(picture: Picture, heard: jscd.Soft) -> float:
    try:
        return jscd.psnr(picture, jscd.decode(heard).picture)
    except jscd.NoPictureError:
        return jscd.psnr(picture, None)


def main(paths: list[str]) -> None:
    """Prints the table."""
    pictures, rows, means = list(map(jscd.load_picture, paths)), [], []
    for name in "auto", "shaped":
        jobs = (functools.partial(measured, name, snr) for snr in _SNRS)
        psnr, lost, peaks = np.transpose([list(on_all_cores(job, pictures)) for job in jobs])
        means.append(psnr)
        rows += [
            [f"`{name}`: PSNR", *(f"{mean:.2f}" for mean in psnr.mean(axis=0))],
            [
                f"Draws of {_DRAWS * len(paths)} with a loss",
                *(f"{n:.0f}" for n in lost.sum(axis=0)),
            ],
            ["Peak power, dB", *(f"{peak:.1f}" for peak in peaks.mean(axis=0))],
        ]
    gains = (means[1] - means[0]).T
    rows.append(["Gain in PSNR", *("{:.2f} ± {:.2f}".format(*mean_and_error(x)) for x in gains)])
    print(table(f"{len(paths)} pictures", ["Es/N0, dB", *map(str, _SNRS)], rows))


if __name__ == "__main__":
    main(sys.argv[1:])

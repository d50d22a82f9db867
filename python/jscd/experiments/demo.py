"""What scripts/demo runs: one hybrid transmission at several SNRs, beside the paper's link."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from jscd.arrays import Picture
from jscd.experiments.figures import save_side_by_side
from jscd.experiments.papers.common import Setting
from jscd.experiments.trials import channel_for
from jscd.flowgraphs.simulation import simulate
from jscd.io import files
from jscd.io.picture_files import SAMPLE, load_picture
from jscd.link.receiver import Receiver
from jscd.link.sender import encode

_SYMBOLS = 131072
_HYBRID_SNRS = (-5, 0, 5, 15)
_PAPER: dict[str, Any] = {
    "scheme": "spiht",
    "protection": "paper",
    "packet_bits": 200,
    "interleaver": 1,
}
# The later pair would both be whole where the paper's pair differ.
_PAIRS, _DRAWS = {0: ("sova", "apri-sova"), -2: ("list", "joint")}, 60
_VISIBLE_DB = 1


def _hybrid(snr: float) -> dict[str, Picture]:
    sender = {"scheme": "hybrid", "symbols": _SYMBOLS}
    (heard,) = simulate(SAMPLE, sender, {"snr": snr}, [{"decoder": "wiener"}])
    return {f"hybrid at Es/N0 {snr} dB: PSNR {heard.status['psnr']:.1f} dB": heard.picture}


def _pair(snr: float, decoders: tuple[str, ...]) -> dict[str, Picture]:
    """On the paper's own stream. Of the draws in which they differ, the nearest to their means."""
    picture = np.asarray(Image.fromarray(load_picture(SAMPLE)).convert("L"))
    symbols, receivers = encode(picture, symbols=_SYMBOLS, **_PAPER), list(map(Receiver, decoders))
    qualities = Setting({}, Path(), _DRAWS, 0).measure(picture, symbols, "awgn", snr, receivers)
    means, differ = qualities.mean(axis=1), np.ptp(qualities, axis=0) > _VISIBLE_DB
    draw = int(np.where(differ, ((qualities.T - means) ** 2).sum(axis=1), np.inf).argmin())
    llrs = channel_for(picture, "awgn", snr, 0, draw)(symbols)
    print(
        f"{' and '.join(decoders)} differ by over {_VISIBLE_DB} dB in {differ.mean():.0%} of draws"
    )
    return {
        f"{name} at {snr} dB: PSNR {own:.1f} dB, mean {mean:.1f}": receiver.decode(llrs).picture
        for name, receiver, own, mean in zip(
            decoders, receivers, qualities[:, draw], means, strict=True
        )
    }


def main(path: str) -> None:
    """Writes the pictures side by side."""
    panels: dict[str, Picture] = {}
    for snr in _HYBRID_SNRS:
        panels |= _hybrid(snr)
    for pair in _PAIRS.items():
        panels |= _pair(*pair)
    print(f"{_SYMBOLS} symbols through white noise", *panels, sep="\n")
    files.check_writable(path)
    save_side_by_side(path, panels, columns=len(_HYBRID_SNRS))
    print(path)


if __name__ == "__main__":
    main(sys.argv[1])

"""What scripts/demo runs: one hybrid transmission at several SNRs, beside the paper's link."""

import sys
from pathlib import Path
from typing import Any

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
_PAPER_SNR, _PAPER_DECODERS, _DRAWS = -0.5, ("sova", "apri-sova", "list", "joint"), 100


def _hybrid(snr: float) -> dict[str, Picture]:
    sender = {"scheme": "hybrid", "symbols": _SYMBOLS}
    (heard,) = simulate(SAMPLE, sender, {"snr": snr}, [{"decoder": "wiener"}])
    return {f"hybrid at Es/N0 {snr} dB: PSNR {heard.status['psnr']:.1f} dB": heard.picture}


def _papers_decoders() -> dict[str, Picture]:
    """On the paper's own stream, in the draw of noise that is nearest to all their means."""
    picture, receivers = load_picture(SAMPLE), list(map(Receiver, _PAPER_DECODERS))
    symbols = encode(picture, symbols=_SYMBOLS, **_PAPER)
    qualities = Setting({}, Path(), _DRAWS, 0).measure(
        picture, symbols, "awgn", _PAPER_SNR, receivers
    )
    means = qualities.mean(axis=1)
    draw = int(((qualities.T - means) ** 2).sum(axis=1).argmin())
    llrs = channel_for(picture, "awgn", _PAPER_SNR, 0, draw)(symbols)
    return {
        f"{name} at {_PAPER_SNR} dB: PSNR {own:.1f} dB, mean {mean:.1f}": receiver.decode(
            llrs
        ).picture
        for name, receiver, own, mean in zip(
            _PAPER_DECODERS, receivers, qualities[:, draw], means, strict=True
        )
    }


def main(path: str) -> None:
    """Writes the pictures side by side."""
    panels: dict[str, Picture] = {}
    for snr in _HYBRID_SNRS:
        panels |= _hybrid(snr)
    panels |= _papers_decoders()
    print(f"{_SYMBOLS} symbols through white noise", *panels, sep="\n")
    files.check_writable(path)
    save_side_by_side(path, panels, columns=len(_HYBRID_SNRS))
    print(path)


if __name__ == "__main__":
    main(sys.argv[1])

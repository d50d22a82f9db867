"""What scripts/demo runs: one hybrid transmission at several SNRs, beside the paper's link."""

import sys

from jscd.arrays import Picture
from jscd.experiments.figures import save_side_by_side
from jscd.flowgraphs.simulation import simulate
from jscd.io import files
from jscd.io.picture_files import SAMPLE

_SYMBOLS = 131072
_HYBRID_SNRS = (-5, 0, 5, 15)
_PAPER_SNR, _PAPER_DECODERS = -2, ("sova", "apri-sova", "list", "joint")
_PAPER = {"scheme": "spiht", "protection": "paper", "packet_bits": 200}


def _panels(sender: dict, snr: float, decoders: tuple[str, ...]) -> dict[str, Picture]:
    receivers = [{"decoder": name} for name in decoders]
    receptions = simulate(SAMPLE, sender | {"symbols": _SYMBOLS}, {"snr": snr}, receivers)
    caption = "{scheme}/{decoder} at Es/N0 {snr} dB: PSNR {psnr:.1f} dB"
    return {caption.format(**r.status, snr=snr): r.picture for r in receptions}


def main(path: str) -> None:
    """Writes the pictures side by side."""
    panels: dict[str, Picture] = {}
    for snr in _HYBRID_SNRS:
        panels |= _panels({"scheme": "hybrid"}, snr, ("wiener",))
    panels |= _panels(_PAPER, _PAPER_SNR, _PAPER_DECODERS)
    print(f"{_SYMBOLS} symbols through white noise", *panels, sep="\n")
    files.check_writable(path)
    save_side_by_side(path, panels, columns=len(_HYBRID_SNRS))
    print(path)


if __name__ == "__main__":
    main(sys.argv[1])

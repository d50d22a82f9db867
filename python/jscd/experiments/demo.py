"""What scripts/demo runs: the paper's link under four decoders, and the layered scheme."""

import sys

from jscd.experiments.figures import save_side_by_side
from jscd.flowgraphs.simulation import simulate
from jscd.io import files
from jscd.io.picture_files import SAMPLE, load_picture
from jscd.recovery.packets import DECODERS

_SYMBOLS = 131072
_CHANNEL = {"kind": "rayleigh", "snr": 1.0, "seed": 0}


def main(path: str) -> None:
    paper = {"scheme": "spiht", "symbols": _SYMBOLS, "protection": "paper", "packet_bits": 200}
    layered = {
        "symbols": _SYMBOLS,
        "design_snr": _CHANNEL["snr"],
        "design_channel": _CHANNEL["kind"],
    }
    receptions = simulate(SAMPLE, paper, _CHANNEL, [{"decoder": name} for name in DECODERS])
    receptions += simulate(SAMPLE, layered, _CHANNEL, [{}])
    panels = {"sent": load_picture(SAMPLE)}
    print(f"{_SYMBOLS} symbols through Rayleigh fading at Es/N0 {_CHANNEL['snr']} dB")
    for reception in receptions:
        caption = "{scheme}, {decoder}: {psnr:.2f} dB".format(**reception.status)
        panels[caption] = reception.picture
        print(caption)
    files.check_writable(path)
    save_side_by_side(path, panels, columns=3)
    print(path)


if __name__ == "__main__":
    main(sys.argv[1])

"""How many pixels a mode should send: PSNR against the original, once scaled back up to it.

    python -m benchmarks.mode_sizes PICTURES...

The air time is cut until each picture is as much too large for it as a phone's photograph is for a
whole pass. Take pictures that the results are not measured on.
"""

import dataclasses
import sys

import numpy as np
from PIL import Image

import jscd
from jscd.arrays import Picture
from jscd.experiments.papers.common import measured, table
from jscd.io import folders
from jscd.link import practice
from jscd.modes import MODES, Mode

_FACTORS = (0.25, 0.5, 1, 2, 4)
_TOO_LARGE = 6  # times the pixels that the mode sends
_SNR_STEPS = (-5, 10)


def _quality(picture: Picture, mode: Mode, factor: float) -> float:
    size, pixels = picture.shape[1::-1], mode.pixels or 0
    room, mode = (
        size[0] * size[1] / _TOO_LARGE / pixels,
        dataclasses.replace(mode, pixels=factor * pixels),
    )
    if mode.carrier:
        transmitter = jscd.Transmitter(mode=mode, symbols=int(1.25 * room))
        snrs = (mode.usual_snr + step for step in _SNR_STEPS)
        heard = [practice.through_noise(picture, transmitter, snr, 0, {}) for snr in snrs]
    else:
        packer = jscd.Packer(mode=mode, packets=int(room / mode.settings["packet_bytes"]))
        heard = [practice.through_loss(picture, packer, 0, 0, {})]
    enlarged = (Image.fromarray(each.picture).resize(size, Image.LANCZOS) for each in heard)
    return float(np.mean([jscd.psnr(picture, np.asarray(each)) for each in enlarged]))


if __name__ == "__main__":
    pictures, rows = [picture for _, picture in folders.load_each(sys.argv[1:])], []
    for mode in (mode for mode in MODES.values() if mode.pixels and not mode.for_a_tnc):
        psnr = np.array([[_quality(p, mode, factor) for p in pictures] for factor in _FACTORS])
        rows.append([mode.name, *map(measured, psnr - psnr[_FACTORS.index(1)])])
    heading = ["", *(f"{factor:g}" for factor in _FACTORS)]
    print(table("dB over the mode's own size, by the factor on its pixels", heading, rows))

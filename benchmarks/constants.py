"""Tries the constants that were set by trial on either side: python -m benchmarks.constants FOLDER.

FOLDER holds photographs, of which every eleventh is used.
"""

import sys
from types import ModuleType
from unittest import mock

import numpy as np

import jscd
from jscd.arrays import Picture
from jscd.io import folders
from jscd.recovery import scalar_mmse
from jscd.source import remainder, vq, wavelet

_FACTORS = 0.7, 1, 1.4
_ERRORS = [{"kind": "bsc", "ber": ber} for ber in (0.01, 0.05)]
# Each with the scheme that it serves, and the channels that it is judged on.
_CONSTANTS: list[tuple[ModuleType, str, str, list[dict]]] = [
    (vq, "_TEMPER", "vq", _ERRORS),
    (scalar_mmse, "_SCALE_PER_DEVIATION", "scalar", _ERRORS),
    (remainder, "POWER_EXPONENT", "hybrid", [{"snr": snr} for snr in (-4, 3, 10)]),
]
_THRESHOLD = 16


def mean_psnr(pictures: list[Picture], scheme: str, channels: list[dict]) -> float:
    """Over the pictures and the channels, with the same noise at every call."""
    vq.shipped_codebook.cache_clear()
    return float(
        np.mean(
            [
                jscd.psnr(picture, jscd.decode(jscd.Channel(**channel)(sent)).picture)
                for picture in pictures
                for sent in [jscd.encode(picture, scheme)]
                for channel in channels
            ]
        )
    )


def main(folder: str) -> None:
    """Prints the mean PSNR at each value, and where magnitudes lie in their intervals."""
    pictures = [jscd.load_picture(path)[:256, :256] for path in folders.pictures_in(folder)[::11]]
    for module, name, scheme, channels in _CONSTANTS:
        for value in np.multiply(_FACTORS, getattr(module, name)).tolist():
            with mock.patch.object(module, name, value):
                print(f"{name} {value:.2f}: {mean_psnr(pictures, scheme, channels):.2f} dB")
    sizes = np.concatenate([np.abs(wavelet.analyse(p)).ravel() for p in pictures]) / _THRESHOLD
    first, later = (np.mean(sizes[found] % 1) for found in (sizes // 1 == 1, sizes >= 2))
    print(f"the mean magnitude lies at {first:.2f} of a first interval, and {later:.2f} of others")


if __name__ == "__main__":
    main(sys.argv[1])

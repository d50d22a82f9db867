"""From a plane's received bands to its pixels, by each of the scalar scheme's decoders."""

from collections.abc import Sequence

import numpy as np

from jscd.recovery import filters, scalar_mmse
from jscd.source.scalar import HeardBand, Transform

DECODERS = ("none", "median", "mean", "mohr", "mmse")


def recover(
    bands: Sequence[HeardBand], transform: Transform, shape: tuple[int, int], decoder: str
) -> np.ndarray:
    """One plane of pixels, as floats of that `shape`, from its bands in Transform's order."""
    if decoder == "mmse":
        return scalar_mmse.estimate(bands, transform, shape)
    mohr = decoder == "mohr"
    low = filters.clamp_outliers(filters.correct_bits(bands[0])) if mohr else bands[0].decided()
    for level in range(transform.levels):
        heard = bands[1 + 3 * level : 4 + 3 * level]
        finer = transform.levels - 1 - level
        details = [band.decided() for band in heard]
        low = transform.merge(low, details, bands[4 + 3 * level].llrs.shape if finer else shape)
        if mohr:
            low = filters.clamp_outliers(low)
    if decoder in ("median", "mean"):
        pixels = np.rint(low).clip(0, 255).astype(np.uint8)
        return filters.median(pixels) if decoder == "median" else filters.mean(pixels)
    return low

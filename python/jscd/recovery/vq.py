"""From a plane's received indices to its pixels, by each of the VQ scheme's decoders."""

import numpy as np

from jscd import _core
from jscd.arrays import Llrs
from jscd.recovery import filters
from jscd.source.vq import Codebook, from_blocks

DECODERS = ("none", "median", "index", "index-median", "mmse")

_SWEEPS = 3


def recover(
    llrs: Llrs,
    codebook: Codebook,
    shape: tuple[int, int],
    decoder: str,
    threshold: int | None = filters.PAPER_THRESHOLD,
) -> np.ndarray:
    """One plane of pixels, from `llrs` as rows by columns by 8 bits.

    An index that is known to be lost has LLRs of zero. `index` and `index-median` are from "Image
    Vector Quantization Codec Indexes Filtering". `mmse` is the mean of the codewords under belief
    propagation (Pearl, 1988) among the four neighbours.
    """
    if decoder == "mmse":
        return from_blocks(
            _core.expected_blocks(llrs, codebook.codewords, *codebook.statistics, _SWEEPS), *shape
        )
    indices = np.packbits(llrs > 0).reshape(llrs.shape[:2])
    if decoder.startswith("index"):
        indices = filters.switching_median(indices, threshold)
    plane = from_blocks(codebook.codewords[indices], *shape)
    return filters.median(plane) if decoder.endswith("median") else plane

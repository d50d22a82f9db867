"""Square QAM, as Gray-coded amplitudes on each of a symbol's two real values."""

import functools

import numpy as np
from numpy.typing import NDArray

from jscd.arrays import Bits, Floats, Llrs, Symbols
from jscd.channels.soft import Soft

BITS_A_VALUE = {"bpsk": 1, "qpsk": 1, "16qam": 2, "64qam": 3, "256qam": 4}

SHAPES = range(1, 256)
"""How evenly the amplitudes may be used. A shape of 0 stands for no shaping."""

_CHUNK = 8192


def weights(bits: int, shape: int) -> list[int]:
    """How often each size of amplitude is used, the smallest first.

    Size 2j + 1 has the weight (shape / 256)^(j (j + 1) / 2), which is Maxwell and Boltzmann's law.

    >>> weights(2, 64)
    [256, 64]
    """
    powers = [size * (size + 1) // 2 for size in range(2 ** (bits - 1))]
    return [(shape or 256) ** power * 256 ** (powers[-1] - power) for power in powers]


@functools.cache
def chances(bits: int, shape: int = 0) -> NDArray[np.float64]:
    """Of each label."""
    sizes = weights(bits, shape)
    return _by_label(np.array([weight / (2 * sum(sizes)) for weight in sizes[::-1] + sizes]))


@functools.cache
def amplitudes(bits: int, shape: int = 0) -> Floats:
    """The amplitude of each label, at a mean power of 1. A label's first bit is the sign.

    >>> (amplitudes(2) * 5**0.5).round().tolist()
    [-3.0, -1.0, 3.0, 1.0]
    """
    sizes = weights(bits, shape)
    energy = sum(weight * (2 * size + 1) ** 2 for size, weight in enumerate(sizes))
    levels = np.arange(1 - 2**bits, 2**bits, 2) * (sum(sizes) / energy) ** 0.5
    return _by_label(levels.astype(np.float32))


def _by_label(rising: np.ndarray) -> np.ndarray:
    steps = np.arange(rising.size)
    return rising[np.argsort(steps ^ steps >> 1)]


@functools.cache
def labels(bits: int) -> NDArray[np.float64]:
    """The bits of every label, as bits by labels."""
    return (np.arange(2**bits) >> np.arange(bits)[::-1, None] & 1).astype(float)


def map_bits(rows: Bits, shape: int = 0) -> Symbols:
    """Each column of bits becomes one value. The first row is the best protected."""
    numbers = functools.reduce(lambda high, low: 2 * high + low, rows)
    return amplitudes(len(rows), shape)[numbers]


def demap(soft: Soft, bits: int, shape: int = 0) -> Llrs:
    """The exact LLRs of each value's bits, as bits by values.

    LLR = ln sum P(a) p(y | a) over the amplitudes a whose bit is 1, less the same where it is 0,
    and ln p(y | a) = evidence a / 2 - precision a^2 / 2 (Caire, Taricco and Biglieri, 1998).
    """
    if bits == 1:
        return soft.evidence[None]
    levels, ones = amplitudes(bits, shape)[:, None].astype(float), labels(bits)
    priors = np.log(2**bits * chances(bits, shape))[:, None]
    llrs = np.empty((bits, soft.size), np.float32)
    for at in range(0, soft.size, _CHUNK):
        part = soft[at : at + _CHUNK]
        fits = 0.5 * levels * (part.evidence - levels * part.known_precision) + priors
        shares = np.exp((fits - fits.max(axis=0)).clip(-60, 0))
        llrs[:, at : at + _CHUNK] = np.log((ones @ shares) / ((1 - ones) @ shares))
    return llrs

"""Square QAM, as Gray-coded amplitudes on each of a symbol's two real values."""

import functools

import numpy as np
from numpy.typing import NDArray

from jscd.arrays import Bits, Floats, Llrs, Symbols
from jscd.channels.soft import Soft

BITS_A_VALUE = {"bpsk": 1, "qpsk": 1, "16qam": 2, "64qam": 3, "256qam": 4}

_CHUNK = 8192


@functools.cache
def amplitudes(bits: int) -> Floats:
    """The amplitude of each label, at a mean power of 1. A label's first bit is the sign.

    >>> (amplitudes(2) * 5**0.5).round().tolist()
    [-3.0, -1.0, 3.0, 1.0]
    """
    steps = np.arange(2**bits)
    levels = np.empty(steps.size, np.float32)
    levels[steps ^ steps >> 1] = (2 * steps + 1 - steps.size) * (3 / (steps.size**2 - 1)) ** 0.5
    return levels


@functools.cache
def labels(bits: int) -> NDArray[np.float64]:
    """The bits of every label, as bits by labels."""
    return (np.arange(2**bits) >> np.arange(bits)[::-1, None] & 1).astype(float)


def map_bits(rows: Bits) -> Symbols:
    """Each column of bits becomes one value. The first row is the best protected."""
    numbers = functools.reduce(lambda high, low: 2 * high + low, rows)
    return amplitudes(len(rows))[numbers]


def demap(soft: Soft, bits: int) -> Llrs:
    """The exact LLRs of each value's bits, as bits by values.

    LLR = ln sum p(y | a) over the amplitudes a whose bit is 1, less the same where it is 0, and
    ln p(y | a) = evidence a / 2 - precision a^2 / 2 (Caire, Taricco and Biglieri, 1998).
    """
    if bits == 1:
        return soft.evidence[None]
    levels, ones = amplitudes(bits)[:, None].astype(float), labels(bits)
    llrs = np.empty((bits, soft.size), np.float32)
    for at in range(0, soft.size, _CHUNK):
        part = soft[at : at + _CHUNK]
        fits = 0.5 * levels * (part.evidence - levels * part.known_precision)
        chances = np.exp((fits - fits.max(axis=0)).clip(-60, 0))
        llrs[:, at : at + _CHUNK] = np.log((ones @ chances) / ((1 - ones) @ chances))
    return llrs

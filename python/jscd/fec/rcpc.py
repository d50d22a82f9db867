"""The K=7 rate-compatible punctured convolutional code of DAB, and its decoders.

A rate 8/r is given by its r. Packets are rows; each is sent with six tail bits.

>>> bits = np.array([[1, 0, 1, 1, 0, 0, 1, 0]], np.uint8)
>>> llrs = 2.0 * encode(bits, 16) - 1
>>> llrs[0, 3] *= -1
>>> viterbi(llrs, 8, 16)
array([[1, 0, 1, 1, 0, 0, 1, 0]], dtype=uint8)
"""

import re
from typing import Any

import numpy as np

from jscd import _core, checks
from jscd.arrays import Bits, Llrs
from jscd.errors import InputError

RATES = range(9, 33)
TAIL_BITS = 6


def parse_rate(text: Any) -> int:
    """The r of `8/r`. Any equal fraction is taken too, and so is a bare r.

    >>> parse_rate("1/2"), parse_rate("2/3"), parse_rate("8/20"), parse_rate(9)
    (16, 12, 20, 9)
    """
    match = re.fullmatch(r"(?:([1-9]\d?)/)?(\d{1,2})", str(text).strip())
    rate, rest = divmod(8 * int(match[2]), int(match[1] or 8)) if match else (0, 0)
    if rest or rate not in RATES:
        raise InputError(f"an RCPC rate must be from 8/9 to 8/32, or equal to one, not {text}")
    return rate


def coded_length(bits: int, rate: int) -> int:
    """The symbols that a packet of `bits` bits takes, its tail included."""
    return _core.rcpc_length(bits, rate)


def encode(packets: Bits, rate: int) -> Bits:
    """A row of coded bits for each row of bits."""
    return _core.rcpc_encode(packets, rate)


def viterbi(llrs: Llrs, bits: int, rate: int, priors: Llrs | None = None) -> Bits:
    """The path with the largest sum of x L(channel) + u L(prior), for each row."""
    return _core.viterbi(llrs, bits, rate, priors)


def sova(llrs: Llrs, bits: int, rate: int, priors: Llrs | None = None) -> Llrs:
    """Each bit's LLR: the best path on which it is 1 against the best on which it is 0."""
    return _core.sova(llrs, bits, rate, priors)


def list_decode(llrs: Llrs, bits: int, rate: int, list_size: int) -> Bits | None:
    """The likeliest of one packet's `list_size` best paths that passes its CRC."""
    list_size = checks.integer("list_size", list_size, 1)
    packet, _ = _core.list_decode(_core.Trellis(np.ravel(llrs), bits, rate), list_size)
    return packet if packet.size else None

"""The K=7 rate-compatible punctured convolutional code of DAB, and its decoders.

The codes are Hagenauer's (1988), with the generators of ETSI EN 300 401. A rate 8/r is given by its
r. Packets are rows, and each is sent with six tail bits. An LLR is ln P(1)/P(0).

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
    """Packets by bits, of 0 and 1, to packets by coded_length() coded bits."""
    return _core.rcpc_encode(packets, rate)


def viterbi(llrs: Llrs, bits: int, rate: int, priors: Llrs | None = None) -> Bits:
    """The likeliest bits, as packets by `bits`, from LLRs as packets by coded_length().

    It finds the path with the greatest sum of x L(channel) + u L(prior), where x and u are the
    coded and the source bits (Viterbi, 1967; with `priors`, Hagenauer, 1995). `priors` are LLRs, as
    packets by `bits`. All LLRs are rounded to sixteenths, and the channel's are held within ±16.
    """
    return _core.viterbi(llrs, bits, rate, priors)


def sova(llrs: Llrs, bits: int, rate: int, priors: Llrs | None = None) -> Llrs:
    """Like viterbi(), but it gives each bit's LLR as float32.

    That is the metric of the best path on which the bit is 1, less that of the best on which it is
    0. This is max-log-MAP, which equals SOVA (Hagenauer and Hoeher, 1989) with Battail's update
    (Fossorier, Burkert, Lin and Hagenauer, 1998).
    """
    return _core.sova(llrs, bits, rate, priors)


def list_decode(llrs: Llrs, bits: int, rate: int, list_size: int) -> Bits | None:
    """The likeliest of one packet's `list_size` best paths that passes its CRC, or None.

    This is the serial list Viterbi algorithm (Seshadri and Sundberg, 1994). `bits` includes the
    CRC.
    """
    list_size = checks.integer("list_size", list_size, 1)
    packet, _ = _core.list_decode(_core.Trellis(np.ravel(llrs), bits, rate), list_size)
    return packet if packet.size else None

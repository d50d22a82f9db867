"""Runs of bytes, each under the LDPC code at a rate of its own, and all spread over one payload."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jscd.arrays import Bytes, Symbols
from jscd.channels import Soft, constellations, information
from jscd.errors import NoPictureError
from jscd.fec import ldpc
from jscd.fec.interleaver import deinterleave, interleave

_LOOKED_AT = 2**14  # values
_MOST_GATHERED = 0.99  # since it has just failed


class Layer(NamedTuple):
    """A run of the source's bytes, and the values that carry it."""

    bytes: int
    symbols: int
    """Real values."""
    bits: int = 1
    """Coded bits in each."""


def protect(data: Bytes, layers: Sequence[Layer]) -> Symbols:
    """The layers' values, interleaved as one."""
    parts = np.split(data, np.cumsum([layer.bytes for layer in layers])[:-1])
    coded = (ldpc.encode(part, *layer[1:]) for part, layer in zip(parts, layers, strict=True))
    return interleave(np.concatenate([constellations.map_bits(rows) for rows in coded]))


def recover(soft: Soft, layers: Sequence[Layer]) -> Bytes:
    """Every byte before the first block that fails."""
    is_binary = all(layer.bits == 1 for layer in layers)
    precision = None if is_binary else deinterleave(soft.known_precision)
    data, soft = [], Soft(deinterleave(soft.evidence), precision)
    first = soft[: layers[0].symbols]
    for layer in layers:
        data.append(ldpc.decode(soft[: layer.symbols], layer.bytes, layer.bits))
        if data[-1].size < layer.bytes:
            break
        soft = soft[layer.symbols :]
    if not data[0].size:
        error = NoPictureError(
            "the header arrived, but no layer did: the signal is too short, or under its floor"
        )
        error.status = _shortfall(first, layers[0])
        raise error
    return np.concatenate(data)


def _shortfall(heard: Soft, layer: Layer) -> dict[str, float]:
    """The information in its LLRs, 1 - H(P(1)) a bit, over what they hold at the layer's floor."""
    modulation = next(n for n, bits in constellations.BITS_A_VALUE.items() if bits == layer.bits)
    tenths = range(-300, 400)
    needed = bisect.bisect_left(
        tenths,
        True,
        key=lambda t: ldpc.symbols_for(layer.bytes, "awgn", t / 10, modulation) <= layer.symbols,
    )
    floor = (tenths.start + needed) / 10
    sizes = np.abs(constellations.demap(heard[:: heard.size // _LOOKED_AT + 1], layer.bits)).clip(
        0, 40
    )
    doubts = (np.log1p(np.exp(-sizes)) + sizes / (1 + np.exp(sizes))) / np.log(2)
    share = layer.bits * float(1 - doubts.mean()) / information("awgn", floor, layer.bits)[0]
    return {"gathered": min(max(share, 0), _MOST_GATHERED), "value_floor": floor}

"""Runs of bytes, each under the LDPC code at a rate of its own, and all spread over one payload."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jscd.arrays import Bytes, Symbols
from jscd.channels import Soft, constellations
from jscd.errors import NoPictureError
from jscd.fec import ldpc
from jscd.fec.interleaver import deinterleave, interleave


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
    for layer in layers:
        data.append(ldpc.decode(soft[: layer.symbols], layer.bytes, layer.bits))
        if data[-1].size < layer.bytes:
            break
        soft = soft[layer.symbols :]
    if not data[0].size:
        raise NoPictureError(
            "the header arrived, but no layer did: the signal is too short, or under its floor"
        )
    return np.concatenate(data)

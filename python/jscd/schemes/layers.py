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
from jscd.fec.shaping import Shaping

_LOOKED_AT = 2**14  # values
_MOST_GATHERED = 0.99  # since it has just failed
_SHAPE_STEP = 8


class Layer(NamedTuple):
    """A run of the source's bytes, and the values that carry it."""

    bytes: int
    symbols: int
    """Real values."""
    bits: int = 1
    """Coded bits in each."""
    shape: int = 0
    """How unevenly their amplitudes are used, or 0."""

    @classmethod
    def named(cls, count: int, symbols: int, mapping: int) -> "Layer":
        """From a header's numbers."""
        return cls(count, symbols, mapping % _SHAPE_STEP, mapping // _SHAPE_STEP)

    @property
    def mapping(self) -> int:
        """The bits and the shape, as one number for a header."""
        return self.bits + _SHAPE_STEP * self.shape

    def is_code(self) -> bool:
        """Whether its numbers make sense."""
        if self.shape:
            return self._shaping.is_code(self.bytes, self.symbols)
        return ldpc.is_code(self.bytes, self.symbols, self.bits)

    def encode(self, data: Bytes) -> Symbols:
        """The values of its bytes."""
        if self.shape:
            return constellations.map_bits(self._shaping.encode(data, self.symbols), self.shape)
        return constellations.map_bits(ldpc.encode(data, self.symbols, self.bits))

    def decode(self, soft: Soft) -> Bytes:
        """Every byte before the first block that fails."""
        if self.shape:
            return self._shaping.decode(soft, self.bytes)
        return ldpc.decode(soft, self.bytes, self.bits)

    def decodes_at(self, snr: float) -> bool:
        """Whether a planner would trust it at that Es/N0 a value, on white noise."""
        if self.shape:
            return self._shaping.values_for(self.bytes, "awgn", snr) <= self.symbols
        name = next(n for n, bits in constellations.BITS_A_VALUE.items() if bits == self.bits)
        return ldpc.symbols_for(self.bytes, "awgn", snr, name) <= self.symbols

    @property
    def _shaping(self) -> Shaping:
        return Shaping(self.bits, self.shape)


def protect(data: Bytes, layers: Sequence[Layer]) -> Symbols:
    """The layers' values, interleaved as one."""
    parts = np.split(data, np.cumsum([layer.bytes for layer in layers])[:-1])
    return interleave(np.concatenate(list(map(Layer.encode, layers, parts))))


def recover(soft: Soft, layers: Sequence[Layer]) -> Bytes:
    """Every byte before the first block that fails."""
    is_binary = all(layer.bits == 1 for layer in layers)
    data, soft = (
        [],
        Soft(soft.evidence, None if is_binary else soft.known_precision).reordered(deinterleave),
    )
    first = soft[: layers[0].symbols]
    for layer in layers:
        data.append(layer.decode(soft[: layer.symbols]))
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
    tenths, mapping = range(-300, 400), (layer.bits, layer.shape)
    floor = (
        tenths.start + bisect.bisect_left(tenths, 1, key=lambda t: layer.decodes_at(t / 10))
    ) / 10
    llrs = constellations.demap(heard[:: heard.size // _LOOKED_AT + 1], *mapping)
    sizes = np.abs(llrs).clip(0, 40)
    doubts = (np.log1p(np.exp(-sizes)) + sizes / (1 + np.exp(sizes))) / np.log(2)
    known = information("awgn", -100, *mapping)[0] if layer.shape else 0
    held, needed = layer.bits * float(1 - doubts.mean()), information("awgn", floor, *mapping)[0]
    share = (held - known) / max(needed - known, 1e-9)
    return {"gathered": min(max(share, 0), _MOST_GATHERED), "value_floor": floor}

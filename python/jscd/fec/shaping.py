"""Probabilistic amplitude shaping on the LDPC code (Böcherer, Steiner and Schulte, 2015).

Most of a block's bytes choose the order of its amplitudes, of which the small are the commonest.
The code protects the amplitudes' labels and the other bytes. Those and the parity are the signs.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.arrays import Bits, Bytes, fit
from jscd.channels import Soft, constellations, information
from jscd.channels.constellations import SHAPES
from jscd.cores import on_all_cores
from jscd.fec import crc, ldpc

BITS = (1, 2, 3, 4)
"""That a value may have. One bit has nothing to shape, but gains by the longer blocks."""
BLOCK_VALUES = 2**18

_COLUMNS, _UNSENT_COLUMNS = 22, 2  # of data, in the high-rate graph
_LOSS_A_LEVEL = 32  # bits: the most that a fixed composition costs, against the entropy
# How far a candidate's entropy lies over the capacity, in bits. Others save at most 0.6%.
_EXCESSES = np.linspace(0.4, 1.1, 15)


class Shaping(NamedTuple):
    """A constellation, and how unevenly it is used; see constellations.weights()."""

    bits: int
    shape: int

    def encode(self, data: Bytes, values: int) -> Bits:
        """The labels, as `bits` by `values`."""
        coded = np.empty((self.bits, values), np.uint8)
        for part, place in _blocks(data.size, values):
            coded[:, place] = _Block(self, part, place).encode(data[part])
        return coded

    def decode(self, heard: Soft, count: int) -> Bytes:
        """The bytes of every block before the first that fails, of `count` that were sent."""
        blocks = on_all_cores(
            lambda where: _Block(self, *where).decode(heard[where[1]]), _blocks(count, heard.size)
        )
        return np.concatenate([np.empty(0, np.uint8), *itertools.takewhile(len, blocks)])

    def is_code(self, count: int, values: int) -> bool:
        """Whether so many bytes and values make sense. A block may still have no parity."""
        is_known = self.bits in BITS and self.shape in SHAPES
        return is_known and 0 < 8 * count < self.bits * values

    def values_for(self, count: int, channel: str, snr: float) -> float:
        """How many `count` bytes need at that Es/N0 a value, in dB. It is infinite if none do.

        The code protects k bits a value. All but the amplitudes' redundancy, bits - entropy, are
        data. But the bits that are never sent are no labels, so k > (bits - 1) 22 / 20.
        """
        rate, dispersion = ldpc.long_block_rate(channel, snr, *self)
        rate = min(rate, ldpc.HIGHEST_RATE * self.bits)
        of_data = rate - self.bits + _entropies(self.bits)[self.shape]
        spare = rate - (self.bits - 1) * _COLUMNS / (_COLUMNS - _UNSENT_COLUMNS)
        if min(of_data, spare) < 1e-3:
            return math.inf
        fewest = math.ceil(8 * count / of_data / BLOCK_VALUES) or 1
        for blocks in range(fewest, 2 * fewest + 2):
            needed = 8 * math.ceil(count / blocks) + _LOSS_A_LEVEL * 2 ** (self.bits - 1)
            each = max(
                ldpc.block_length(needed, of_data, dispersion, blocks),
                ldpc.block_length(2 * _COLUMNS, spare, dispersion, blocks),
            )
            if each < BLOCK_VALUES:
                return blocks * math.ceil(each)
        return math.inf


@functools.lru_cache(256)
def candidates(channel: str, snr: float) -> tuple[Shaping, ...]:
    """The shapings that are worth a try at that Es/N0 a value."""
    # What the largest constellation carries unshaped is near enough to the capacity.
    wanted = information(channel, snr, max(BITS))[0] + _EXCESSES
    is_measured = information(channel, snr)[0] >= ldpc.efficiencies(ldpc.shaped_name(1))[0, 0]
    return (Shaping(1, 1),) * bool(is_measured) + tuple(
        Shaping(bits, int(shape))
        for bits in BITS[1:]
        for shape in np.unique(np.searchsorted(_entropies(bits), wanted))
        if shape in SHAPES
    )


@functools.cache
def _entropies(bits: int) -> np.ndarray:
    """Of a value, by shape."""
    chances = np.array([constellations.chances(bits, shape) for shape in SHAPES])
    return np.append(0, -(chances * np.log2(chances)).sum(axis=1))


class _Block:
    """The code's data are the free bytes, with the labels put in after the bits never sent."""

    def __init__(self, shaping: Shaping, part: slice, place: slice) -> None:
        self._shaping = shaping
        self._count, self._values = part.stop - part.start, place.stop - place.start
        weights = constellations.weights(*shaping)
        outer = [self._values * weight // sum(weights) for weight in weights[1:]]
        self._composition = [self._values - sum(outer), *outer]
        labels = (shaping.bits - 1) * self._values
        self._matched = _core.matcher_capacity(self._composition)
        least_unsent = labels * _UNSENT_COLUMNS // (_COLUMNS - _UNSENT_COLUMNS)
        self._free = max(self._count - self._matched, least_unsent // 8 + 2)
        self._size = 8 * self._free + labels + crc.CRC_BITS
        unsent = _UNSENT_COLUMNS * -(-self._size // _COLUMNS)
        self._labels = slice(unsent, unsent + labels)
        # The low bits of a label, for each size of amplitude.
        steps = np.arange(len(weights), 2 * len(weights))
        self._label_of = ((steps ^ steps >> 1) % len(weights)).astype(np.uint8)

    def encode(self, data: Bytes) -> Bits:
        bits = self._shaping.bits
        sizes = _core.match(self._composition, data[self._free :])
        labels = np.unpackbits(self._label_of[sizes][None], 0)[9 - bits :]
        before, after = np.split(np.unpackbits(fit(data, self._free)), [self._labels.start])
        word = crc.append(np.concatenate([before, labels.ravel(), after])[None])
        return np.roll(_core.ldpc_encode(word, bits * self._values, False).reshape(bits, -1), 1, 0)

    def decode(self, heard: Soft) -> Bytes:
        """Empty if it fails."""
        bits, nothing = self._shaping.bits, np.empty(0, np.uint8)
        has_parity = self._size < bits * self._values
        if not has_parity or bits * np.count_nonzero(heard.evidence) < 8 * self._count:
            return nothing
        llrs = np.roll(constellations.demap(heard, *self._shaping), -1, 0).ravel()
        word, holds = _core.ldpc_decode(llrs, self._size, False)
        if not holds:
            return nothing
        labels = 2 ** np.arange(bits - 1)[::-1] @ word[self._labels].reshape(-1, self._values)
        sizes = np.argsort(self._label_of).astype(np.uint8)[labels]
        matched = _core.unmatch(self._composition, sizes, self._matched)
        if len(matched) < self._matched:
            return nothing
        free = np.packbits(np.delete(word[: -crc.CRC_BITS], self._labels))
        return np.concatenate([free, matched])[: self._count]


def _blocks(count: int, values: int) -> Iterator[tuple[slice, slice]]:
    return ldpc.shares(count, values, -(-values // BLOCK_VALUES))

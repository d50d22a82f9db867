"""The near-capacity code: bytes in CRC-checked LDPC blocks, at any rate up to 9/10."""

from collections.abc import Iterator

import numpy as np

from jscd import _core
from jscd.arrays import Bits, Bytes, Llrs
from jscd.channels import information
from jscd.fec import crc

BLOCK_BYTES = 8192
HIGHEST_RATE = 0.9

# What the code reaches, as a share of capacity, with long blocks.
_CAPACITIES = (0.16, 0.22, 0.29, 0.41, 0.56, 0.72, 0.91)
_EFFICIENCIES = (0.885, 0.92, 0.94, 0.953, 0.943, 0.953, 0.977)
_FADING_EFFICIENCY = 0.986
_DEVIATIONS = 3.9
_SHORT_BLOCK_BITS = 60


def symbols_for(count: int, channel: str, snr: float) -> int:
    """How many symbols `count` bytes need at that Es/N0."""
    capacity, dispersion = information(channel, snr)
    blocks = _block_count(count)
    bits = -(-count // blocks) * 8 + crc.CRC_BITS
    # Solve n rate - spread sqrt(n) = bits, the normal approximation for a finite block.
    rate = capacity * np.interp(capacity, _CAPACITIES, _EFFICIENCIES)
    rate *= 1 if channel == "awgn" else _FADING_EFFICIENCY
    # The more blocks there are, the rarer the loss of each must be.
    spread = (_DEVIATIONS + 0.2 * np.log2(blocks)) * dispersion**0.5
    root = (spread + (spread**2 + 4 * rate * (bits + _SHORT_BLOCK_BITS)) ** 0.5) / (2 * rate)
    return blocks * (int(max(root**2, (bits + _SHORT_BLOCK_BITS) / HIGHEST_RATE)) + 1)


def is_code(count: int, symbols: int) -> bool:
    """Whether every block of `count` bytes has more symbols than bits."""
    blocks = _block_count(count)
    return count > 0 and symbols // blocks > -(-count // blocks) * 8 + crc.CRC_BITS


def encode(data: Bytes, symbols: int) -> Bits:
    coded = np.empty(symbols, np.uint8)
    for part, place, low_rate in _blocks(data.size, symbols):
        bits = crc.append(np.unpackbits(data[part])[None])
        coded[place] = _core.ldpc_encode(bits, place.stop - place.start, low_rate)
    return coded


def decode(llrs: Llrs, count: int) -> Bytes:
    """The bytes of every block before the first that fails."""
    data = [np.empty(0, np.uint8)]
    for part, place, low_rate in _blocks(count, llrs.size):
        bits = 8 * (part.stop - part.start) + crc.CRC_BITS
        if np.count_nonzero(llrs[place]) < bits:
            break
        block = _core.ldpc_decode(llrs[place], bits, low_rate)
        if not block.size:
            break
        data.append(np.packbits(block[: -crc.CRC_BITS]))
    return np.concatenate(data)


def _block_count(count: int) -> int:
    return max(-(-count // BLOCK_BYTES), 1)


def _blocks(count: int, symbols: int) -> Iterator[tuple[slice, slice, bool]]:
    blocks = _block_count(count)
    # Above rate 1/2 the low-rate graph is a little nearer capacity, but has an error floor.
    low_rate = 16 * count <= symbols
    for i in range(blocks):
        part, place = (slice(i * n // blocks, (i + 1) * n // blocks) for n in (count, symbols))
        yield part, place, low_rate

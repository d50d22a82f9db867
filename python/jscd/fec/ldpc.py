"""The near-capacity code: bytes in CRC-checked LDPC blocks, at any rate up to 9/10.

Each real value carries `bits` coded bits. A block's first bits, which are its data, take the best
protected bit of every value, as in 5G NR (3GPP TS 38.212, 5.4.2.2).
"""

import csv
import functools
from collections.abc import Iterator, Sequence

import numpy as np

from jscd import _core
from jscd.arrays import Bits, Bytes, Llrs
from jscd.channels import Soft, constellations, information
from jscd.channels.constellations import BITS_A_VALUE
from jscd.fec import crc
from jscd.io.trained_files import SHIPPED

BLOCK_BYTES = 8192
HIGHEST_RATE = 0.9

EFFICIENCY_TABLE = SHIPPED / "ldpc-efficiency.csv"
"""The share of capacity that long blocks reach; benchmarks.ldpc_efficiency refits it."""

# These margins were set by trial. The same command counts the blocks that are lost with them.
_FADING_EFFICIENCY = 0.986
_DEVIATIONS = 3.9
_SHORT_BLOCK_BITS = 60


@functools.cache
def efficiencies(modulation: str) -> np.ndarray:
    """The table's two rows for it: the capacity of a coded bit, and the share of it reached."""
    with EFFICIENCY_TABLE.open() as file:
        return np.array([row[1:] for row in csv.reader(file) if row[0] == modulation], float).T


@functools.lru_cache(256)
def _long_block_rate(channel: str, snr: float, modulation: str) -> tuple[float, float]:
    """The data bits that a value of a long block carries, and the channel's dispersion."""
    bits = BITS_A_VALUE[modulation]
    capacity, dispersion = information(channel, snr, bits)
    rate = capacity * float(np.interp(capacity / bits, *efficiencies(modulation)))
    return rate * (1 if channel == "awgn" else _FADING_EFFICIENCY), dispersion


def symbols_for(count: int, channel: str, snr: float, modulation: str = "bpsk") -> int:
    """How many values `count` bytes need at that Es/N0 a value, in dB.

    It solves n rate - spread sqrt(n) = K for a block of K bits: the normal approximation of
    Polyanskiy, Poor and Verdu (2010).
    """
    bits = BITS_A_VALUE[modulation]
    rate, dispersion = _long_block_rate(channel, snr, modulation)
    blocks = _block_count(count)
    needed = _bits_a_block(count) + _SHORT_BLOCK_BITS
    # The more blocks there are, the rarer the loss of each must be.
    spread = (_DEVIATIONS + 0.2 * np.log2(blocks)) * dispersion**0.5
    root = (spread + (spread**2 + 4 * rate * needed) ** 0.5) / (2 * rate)
    return blocks * (int(max(root**2, needed / HIGHEST_RATE / bits)) + 1)


def bytes_in(symbols: int, channel: str, snr: float, modulation: str = "bpsk") -> int:
    """The most bytes that `symbols` values carry at `snr` dB: the inverse of symbols_for()."""
    fits, too_many = 0, BITS_A_VALUE[modulation] * symbols // 8 + 1
    while too_many - fits > 1:
        count = (fits + too_many) // 2
        is_within = symbols_for(count, channel, snr, modulation) <= symbols
        fits, too_many = (count, too_many) if is_within else (fits, count)
    return fits


def best_modulation(allowed: Sequence[str], channel: str, snr: float) -> str:
    """The one that carries the most at `snr` dB. A smaller one wins unless a larger gains 1%."""

    def cost(modulation: str) -> float:
        return symbols_for(BLOCK_BYTES, channel, snr, modulation) * 1.01 ** BITS_A_VALUE[modulation]

    return min(allowed, key=cost)


def is_code(count: int, symbols: int, bits: int = 1) -> bool:
    """Whether every block of `count` bytes has more coded bits than data bits."""
    return (
        count > 0
        and bits in BITS_A_VALUE.values()
        and symbols // _block_count(count) * bits > _bits_a_block(count)
    )


def encode(data: Bytes, symbols: int, bits: int = 1) -> Bits:
    """The coded bits, as `bits` by `symbols`."""
    coded = np.empty((bits, symbols), np.uint8)
    for part, place, low_rate in _blocks(data.size, symbols, bits):
        block = crc.append(np.unpackbits(data[part])[None])
        length = bits * (place.stop - place.start)
        coded[:, place] = _core.ldpc_encode(block, length, low_rate).reshape(bits, -1)
    return coded


def decode(heard: Soft | Llrs, count: int, bits: int = 1) -> Bytes:
    """The bytes of every block before the first that fails, of `count` that were sent.

    It is layered belief propagation (Gallager, 1962; Hocevar, 2004).
    """
    data, soft = [np.empty(0, np.uint8)], Soft.of(heard)
    for part, place, low_rate in _blocks(count, soft.size, bits):
        size = 8 * (part.stop - part.start) + crc.CRC_BITS
        if bits * np.count_nonzero(soft.evidence[place]) < size:
            break
        block = _core.ldpc_decode(constellations.demap(soft[place], bits).ravel(), size, low_rate)
        if not block.size:
            break
        data.append(np.packbits(block[: -crc.CRC_BITS]))
    return np.concatenate(data)


def _block_count(count: int) -> int:
    return max(-(-count // BLOCK_BYTES), 1)


def _bits_a_block(count: int) -> int:
    return -(-count // _block_count(count)) * 8 + crc.CRC_BITS


def _blocks(count: int, symbols: int, bits: int) -> Iterator[tuple[slice, slice, bool]]:
    blocks = _block_count(count)
    # The low-rate graph is a little nearer capacity, but has an error floor above rate 1/2, and
    # under QAM above 4/11.
    low_rate = (16 if bits == 1 else 22) * count <= bits * symbols
    for i in range(blocks):
        part, place = (slice(i * n // blocks, (i + 1) * n // blocks) for n in (count, symbols))
        yield part, place, low_rate

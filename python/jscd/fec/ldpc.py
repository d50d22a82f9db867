"""The near-capacity code: bytes in CRC-checked LDPC blocks, at any rate up to 9/10.

Each real value carries `bits` coded bits. A block's first bits, which are its data, take the best
protected bit of every value, as in 5G NR (3GPP TS 38.212, 5.4.2.2).
"""

import csv
import functools
import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from jscd import _core, checks, limits
from jscd.arrays import Bits, Bytes, Llrs
from jscd.channels import Soft, constellations, information
from jscd.channels.constellations import BITS_A_VALUE
from jscd.cores import on_all_cores
from jscd.errors import InputError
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


@functools.lru_cache(4096)
def long_block_rate(
    channel: str, snr: float, bits: int, shape: int = 0, modulation: str = ""
) -> tuple[float, float]:
    """The bits that a value of a long block protects, and the channel's dispersion."""
    capacity, dispersion = information(channel, snr, bits, shape)
    table = efficiencies(shaped_name(bits) if shape else modulation)
    rate = capacity * float(np.interp(capacity / bits, *table))
    return rate * (1 if channel == "awgn" else _FADING_EFFICIENCY), dispersion


def shaped_name(bits: int) -> str:
    """Of a shaped constellation's rows in the table."""
    return f"shaped-{4**bits}qam"


def block_length(data_bits: int, rate: float, dispersion: float, blocks: int) -> float:
    """The values that each of so many blocks needs.

    It solves n rate - spread sqrt(n) = K for a block of K bits: the normal approximation of
    Polyanskiy, Poor and Verdu (2010).
    """
    needed = data_bits + _SHORT_BLOCK_BITS
    # The more blocks there are, the rarer the loss of each must be.
    spread = (_DEVIATIONS + 0.2 * np.log2(blocks)) * dispersion**0.5
    return ((spread + (spread**2 + 4 * rate * needed) ** 0.5) / (2 * rate)) ** 2


def symbols_for(count: int, channel: str, snr: float, modulation: str = "bpsk") -> int:
    """How many values `count` bytes need at that Es/N0 a value, in dB."""
    bits, blocks, size = BITS_A_VALUE[modulation], _block_count(count), _bits_a_block(count)
    length = block_length(size, *long_block_rate(channel, snr, bits, 0, modulation), blocks)
    return blocks * (int(max(length, (size + _SHORT_BLOCK_BITS) / HIGHEST_RATE / bits)) + 1)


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
    blocks = itertools.takewhile(lambda block: block[1], _decoded(Soft.of(heard), count, bits))
    return np.concatenate([np.empty(0, np.uint8), *(data for data, _ in blocks)])


def encode_bytes(data: Bytes | bytes, bits: int) -> Bits:
    """Anyone's bytes as `bits` coded bits of 0 and 1, which include a CRC-16 in each block.

    >>> llrs = 2.0 * encode_bytes(b"any bytes", 200) - 1
    >>> decode_bytes(llrs, 9).tobytes()
    b'any bytes'
    """
    array = (
        np.frombuffer(data, np.uint8) if isinstance(data, bytes | bytearray) else np.asarray(data)
    )
    if array.ndim != 1 or array.dtype.kind not in "iu" or (array != array.astype(np.uint8)).any():
        raise InputError("data is bytes, or one row of integers from 0 to 255")
    return encode(array.astype(np.uint8), check_sizes(array.size, bits))[0]


def decode_bytes(llrs: Llrs, count: int) -> Bytes:
    """The `count` bytes, from each coded bit's ln P(1)/P(0).

    They stop short at the first block that fails. A block holds up to 8,192.
    """
    return decode(_checked(llrs, count), count)


def guess_bytes(llrs: Llrs, count: int) -> tuple[Bytes, bool]:
    """Like decode_bytes(), but all `count` of them, right or wrong; and whether every CRC holds."""
    data, holds = zip(*_decoded(Soft(_checked(llrs, count)), count, 1), strict=True)
    return np.concatenate(data), all(holds)


def check_sizes(count: int, bits: int) -> int:
    """The coded bits. Raises InputError unless they are enough for `count` bytes."""
    count = checks.integer("the count of bytes", count, 1)
    least = _block_count(count) * math.ceil(_bits_a_block(count) / HIGHEST_RATE)
    return checks.integer(
        f"for {count} bytes, the count of coded bits", bits, least, limits.MOST_SYMBOLS
    )


def _checked(llrs: Llrs, count: int) -> Llrs:
    if np.ndim(llrs) != 1 or np.iscomplexobj(llrs):
        raise InputError("LLRs are one row of real numbers")
    check_sizes(count, len(llrs))
    return np.asarray(llrs, np.float32)


def _decoded(soft: Soft, count: int, bits: int) -> Iterator[tuple[Bytes, bool]]:
    """Each block's bytes, and whether its CRC holds."""

    def decoded(where: tuple[slice, slice, bool]) -> tuple[Bytes, bool]:
        part, place, low_rate = where
        size = 8 * (part.stop - part.start) + crc.CRC_BITS
        block, holds = np.zeros(size, np.uint8), False
        if bits * np.count_nonzero(soft.evidence[place]) >= size:
            llrs = constellations.demap(soft[place], bits).ravel()
            block, holds = _core.ldpc_decode(llrs, size, low_rate)
        return np.packbits(block[: -crc.CRC_BITS]), holds

    return on_all_cores(decoded, _blocks(count, soft.size, bits))


def _block_count(count: int) -> int:
    return max(-(-count // BLOCK_BYTES), 1)


def _bits_a_block(count: int) -> int:
    return -(-count // _block_count(count)) * 8 + crc.CRC_BITS


def shares(count: int, values: int, blocks: int) -> Iterator[tuple[slice, slice]]:
    """Each block's part of so many bytes, and its place among so many values."""
    for i in range(blocks):
        part, place = (slice(i * n // blocks, (i + 1) * n // blocks) for n in (count, values))
        yield part, place


def _blocks(count: int, symbols: int, bits: int) -> Iterator[tuple[slice, slice, bool]]:
    # The low-rate graph is a little nearer capacity, but has an error floor above rate 1/2, and
    # under QAM above 4/11.
    low_rate = (16 if bits == 1 else 22) * count <= bits * symbols
    return ((*share, low_rate) for share in shares(count, symbols, _block_count(count)))

"""Whole numbers as bits of fixed width, or as bytes of any number."""

from collections.abc import Iterable, Sequence

import numpy as np

from jscd.arrays import Bits
from jscd.errors import InputError


def pack_fields(values: Iterable[int], widths: Iterable[int]) -> Bits:
    """Each value in its number of bits, the most significant first."""
    whole = count = 0
    for value, width in zip(values, widths, strict=True):
        if not 0 <= value < 1 << width:
            raise InputError(f"{value} does not fit a header field of {width} bits")
        whole, count = whole << width | int(value), count + width
    packed = (whole << -count % 8).to_bytes(-(-count // 8), "big")
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=count)


def unpack_fields(bits: Bits, widths: Iterable[int]) -> list[int]:
    """Undoes pack_fields(). Any bits after the last field are ignored."""
    whole = int.from_bytes(np.packbits(bits).tobytes(), "big")
    left, values = -(-bits.size // 8) * 8, []
    for width in widths:
        left -= width
        values.append(whole >> left & (1 << width) - 1)
    return values


def pack_numbers(numbers: Sequence[int]) -> bytes:
    """Unsigned LEB128: seven bits a byte, the lowest first, with the top bit set if more follow."""
    packed = bytearray()
    for number in map(int, numbers):
        while number > 127:
            packed.append(number & 127 | 128)
            number >>= 7
        packed.append(number)
    return bytes(packed)


def unpack_numbers(packed: bytes) -> tuple[int, ...]:
    """Undoes pack_numbers(). Raises InputError for a number that is cut short or over 35 bits."""
    numbers, number, shift = [], 0, 0
    for byte in packed:
        number |= (byte & 127) << shift
        shift += 7
        if shift > 35:
            break
        if byte < 128:
            numbers.append(number)
            number = shift = 0
    if shift:
        raise InputError("a parameter is too long or cut short")
    return tuple(numbers)

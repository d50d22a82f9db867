"""Names for the arrays that pass between the stages."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
"""Zeros and ones, one to a byte."""

Bytes = NDArray[np.uint8]

Symbols = NDArray[np.float32]
"""The real values that a stream sends. In BPSK, they are +1 for bit 1 and -1 for bit 0."""

Llrs = NDArray[np.float32]
"""ln P(1)/P(0) of each bit, and 0 where it is erased."""

Coefficients = NDArray[np.float32]
"""Of a wavelet transform."""

Floats = NDArray[np.float32]
"""Plain numbers that are none of those."""

Samples = NDArray[np.complex64]
"""Complex baseband, or complex symbols."""

Picture = NDArray[np.uint8]
"""Rows by columns for grey; rows by columns by 3 for RGB."""


def to_symbols(bits: NDArray[np.integer]) -> Symbols:
    """Bits of 1 and 0 as float32 of +1 and -1, in the same shape."""
    symbols = bits.astype(np.float32)
    symbols *= 2
    symbols -= 1
    return symbols


def fit(values: NDArray, length: int) -> NDArray:
    """Cut to `length`, or pad with zeros, which as LLRs are erasures."""
    if values.size >= length:
        return values[:length]
    return np.concatenate([values, np.zeros(length - values.size, values.dtype)])


def power(values: np.ndarray) -> np.ndarray:
    """Of each complex value. It is several times as fast as squaring np.abs()."""
    return values.real**2 + values.imag**2


def window_of(values: NDArray, start: int, count: int) -> NDArray:
    """A copy of `count` values from `start` on, with zeros for those beyond either end."""
    before = min(max(-start, 0), count)
    inside = values[max(start, 0) :][: count - before]
    return np.pad(inside, (before, count - before - inside.size))


def to_complex(values: Symbols) -> Samples:
    """Each two values, of unit mean power, as one complex symbol of unit mean energy."""
    return (fit(values, values.size + values.size % 2) * np.float32(0.5**0.5)).view(np.complex64)


def to_values(symbols: Samples) -> Symbols:
    """Undoes to_complex()."""
    with np.errstate(all="ignore"):
        return np.ascontiguousarray(symbols, np.complex64).view(np.float32) * np.float32(2**0.5)

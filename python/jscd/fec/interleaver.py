"""Pseudo-random interleaving, the same on every processor."""

import numpy as np
from numpy.typing import NDArray

from jscd import _core
from jscd.arrays import Bits, Llrs


def interleave(values: NDArray, window: int = 0) -> NDArray:
    """Shuffle within each `window` of values, or all at once if it is 0."""
    return _shuffle(values, window, undo=False)


def deinterleave(values: NDArray, window: int = 0) -> NDArray:
    return _shuffle(values, window, undo=True)


def scatter(bits: Bits) -> Bits:
    """Reorder so that any unbroken piece of the result is spread evenly over `bits`."""
    return _core.scatter(bits)


def gather(llrs: Llrs) -> Llrs:
    """Undo scatter()."""
    return _core.gather(llrs)


def _shuffle(values: NDArray, window: int, undo: bool) -> NDArray:
    if window == 1:
        return values
    window = min(window or values.size, values.size)
    whole = values.size // window * window if window else 0
    result = np.empty_like(values)
    for part, size in (slice(0, whole), window), (slice(whole, None), values.size - whole):
        if not size:
            continue
        order = _core.permutation(size, size)
        rows, shuffled = values[part].reshape(-1, size), result[part].reshape(-1, size)
        if undo:
            shuffled[:, order] = rows
        else:
            np.take(rows, order, axis=1, out=shuffled, mode="clip")
    return result

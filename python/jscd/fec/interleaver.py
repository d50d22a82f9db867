"""Pseudo-random interleaving, the same on every processor."""

import numpy as np
from numpy.typing import NDArray

from jscd import _core
from jscd.arrays import Llrs


def interleave(values: NDArray, window: int = 0) -> NDArray:
    """Shuffle within each `window` of values, or all at once if it is 0."""
    return _shuffle(values, window, undo=False)


def deinterleave(values: NDArray, window: int = 0) -> NDArray:
    """Undoes interleave() with the same window."""
    return _shuffle(values, window, undo=True)


def scatter(values: NDArray) -> NDArray:
    """Reorders bits or float32 so that any unbroken piece of the result is spread evenly."""
    return _core.scatter(values, 0, values.size)


def gather(llrs: Llrs, part: slice = slice(None)) -> Llrs:
    """Undoes scatter(), or gives only that part of the result."""
    first, end, _ = part.indices(llrs.size)
    return _core.gather(llrs, first, end - first)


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

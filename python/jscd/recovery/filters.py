"""The 3x3 filters of the two recovery papers and their baselines.

jscd.reference.filters has the papers' own in plain Python.
"""

import numpy as np

from jscd.arrays import Floats
from jscd.source.scalar import HeardBand

PAPER_THRESHOLD = 60


def window(plane: np.ndarray, mode: str, reach: int = 1) -> list[np.ndarray]:
    """The plane shifted to every place within `reach`, row by row; the middle one is itself."""
    padded = np.pad(plane, reach, mode)  # type: ignore[call-overload]
    (rows, cols), span = plane.shape, range(2 * reach + 1)
    return [padded[top : top + rows, left : left + cols] for top in span for left in span]


def mean(plane: np.ndarray) -> Floats:
    """The mean of each 3x3 window, with the edges repeated."""
    return np.mean(window(plane, "edge"), axis=0, dtype=np.float32)


def median(plane: np.ndarray) -> np.ndarray:
    """The median of each 3x3 window, with the edges repeated.

    Of nine values in three sorted rows, it lies on the anti-diagonal once the columns are sorted
    too.
    """
    views = window(plane, "edge")
    lows, middles, highs = zip(*(_sorted(*views[i : i + 3]) for i in (0, 3, 6)), strict=True)
    return _sorted(_sorted(*lows)[2], _sorted(*middles)[1], _sorted(*highs)[0])[1]


def switching_median(indices: np.ndarray, threshold: int | None = PAPER_THRESHOLD) -> np.ndarray:
    """Replace an index by its median where they differ by the threshold or more.

    With no threshold it is the median of those differences, which is the paper's formula.
    """
    medians = median(indices)
    differences = np.abs(indices.astype(np.int16) - medians)
    return np.where(
        differences < (np.median(differences) if threshold is None else threshold), indices, medians
    )


def expected_range(plane: Floats) -> tuple[Floats, Floats]:
    """The second lowest and second highest of the eight neighbours, which wrap around."""
    first, second, *others = (view for i, view in enumerate(window(plane, "wrap")) if i != 4)
    lowest, low = np.minimum(first, second), np.maximum(first, second)
    highest, high = low.copy(), lowest.copy()
    for view in others:
        np.minimum(low, np.maximum(lowest, view), out=low)
        np.maximum(high, np.minimum(highest, view), out=high)
        np.minimum(lowest, view, out=lowest)
        np.maximum(highest, view, out=highest)
    return low, high


def clamp_outliers(plane: Floats) -> Floats:
    """Holds each value within expected_range(): the filter of Mohr, Riskin and Ladner (1998)."""
    low, high = expected_range(plane)
    return np.minimum(np.maximum(plane, low), high)


def correct_bits(band: HeardBand) -> Floats:
    """Mohr, Riskin and Ladner's bit correction, which gives a band's values.

    A value outside expected_range() gets the one flipped bit that brings it nearest the end it
    passed.
    """
    words, values, bits = band.words(), band.quantiser.values, band.quantiser.bits
    heard = values[words]
    if not bits:
        return heard
    nearest_end = clamp_outliers(heard)
    flipped = values[words[..., None] ^ (1 << np.arange(bits))]
    best = np.abs(flipped - nearest_end[..., None]).argmin(axis=2)[..., None]
    return np.where(heard == nearest_end, heard, np.take_along_axis(flipped, best, axis=2)[..., 0])


def _sorted(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> tuple[np.ndarray, ...]:
    low, high = np.minimum(a, b), np.maximum(a, b)
    return np.minimum(low, c), np.maximum(low, np.minimum(high, c)), np.maximum(high, c)

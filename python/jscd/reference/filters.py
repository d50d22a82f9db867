"""The filters of the two recovery papers, one value at a time. A plane is a list of rows."""

import statistics
from collections.abc import Sequence

Plane = Sequence[Sequence[float]]

_WINDOW = [(down, across) for down in (-1, 0, 1) for across in (-1, 0, 1)]


def clamped(plane: Plane, row: int, col: int, value: float) -> float:
    """The non-linear filter of Mohr, Riskin and Ladner (1998), for the value at that place.

    It holds the value between the second lowest and the second highest of its eight neighbours.
    The plane wraps around, as their wavelet transform does.
    """
    rows, cols = len(plane), len(plane[0])
    near = sorted(plane[(row + y) % rows][(col + x) % cols] for y, x in _WINDOW if y or x)
    return min(max(value, near[1]), near[-2])


def bit_corrected(plane: Plane, row: int, col: int, word: int, values: Sequence[float]) -> float:
    """Their bit correction, for a coefficient that was heard as `word`.

    `values` has the value of each codeword. If the filter would move this one, one bit is taken to
    be wrong: that whose flip brings the value nearest to where the filter would put it.
    """
    target = clamped(plane, row, col, values[word])
    if target == values[word]:
        return target
    flipped = (values[word ^ 1 << bit] for bit in range(len(values).bit_length() - 1))
    return min(flipped, key=lambda value: abs(value - target))


def index_filtered(indices: Plane, row: int, col: int, threshold: float) -> float:
    """The filter of "Image Vector Quantization Codec Indexes Filtering", for one block's index.

    Codewords are sorted by their mean, so neighbours have near indices. An index that is as far as
    the threshold from the median of its 3x3 window is replaced by that median.
    """
    last_row, last_col = len(indices) - 1, len(indices[0]) - 1
    median = statistics.median(
        indices[min(max(row + y, 0), last_row)][min(max(col + x, 0), last_col)] for y, x in _WINDOW
    )
    return median if abs(indices[row][col] - median) >= threshold else indices[row][col]

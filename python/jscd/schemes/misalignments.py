"""What filters and modems do to a stream against its tag: delay it, invert it, or turn it."""

from typing import NamedTuple

import numpy as np

from jscd.arrays import Floats, fit, window_of

MOST_DELAY = 48
"""In values, either way."""


class Misalignment(NamedTuple):
    """The stream starts `delay` values late, and each pair of values is multiplied by `turn`."""

    delay: int
    turn: complex

    def undo(self, values: Floats) -> Floats:
        """As many values, with erasures for those that are missing."""
        return turned(window_of(values, self.delay, values.size), np.conj(self.turn))


_TURNS = [1 + 0j, -1 + 0j, *np.exp(0.25j * np.pi * np.array([1, 2, 3, 5, 6, 7]))]
MISALIGNMENTS = [
    Misalignment(delay, turn)
    for turn in _TURNS
    for delay in range(-MOST_DELAY, MOST_DELAY + 1, 2 if turn.imag else 1)
]


def turned(values: Floats, turn: complex) -> Floats:
    """Each pair, as a complex number, times `turn`."""
    pairs = np.ascontiguousarray(fit(values, values.size + values.size % 2)).view(np.complex64)
    with np.errstate(all="ignore"):
        return np.nan_to_num((pairs * np.complex64(turn)).view(np.float32)[: values.size], False)


def each_at(values: Floats, places: np.ndarray) -> np.ndarray:
    """For each of MISALIGNMENTS, the values that undoing it would put at those places."""
    delays = np.arange(-MOST_DELAY, MOST_DELAY + 1)[:, None]

    def at(indices: np.ndarray) -> np.ndarray:
        inside = (indices >= 0) & (indices < values.size)
        return np.where(inside, values.take(indices, mode="clip"), 0).astype(float)

    own, other = at(places + delays), at((places ^ 1) + delays[::2]) * (1 - 2 * (places & 1))
    return np.concatenate(
        [
            turn.real * own[::2] + turn.imag * other if turn.imag else turn.real * own
            for turn in _TURNS
        ]
    )

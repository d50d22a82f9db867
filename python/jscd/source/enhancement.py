"""Sharpening a received picture from what is known of it, and how surely.

Each coefficient c has an expected error d. The network sees the picture, the coefficients and their
errors, and gives a number y for each. The new coefficient is c + d y, so a sure one stays where
it is. It is trained on squared error alone: it estimates a mean, and invents no detail.
"""

import collections
import functools
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from jscd import _core
from jscd.arrays import Bytes, Coefficients, Floats, Picture
from jscd.cores import on_all_cores
from jscd.source import colours, wavelet
from jscd.source.compressed import Prefix
from jscd.source.network import LEVELS, Network
from jscd.source.variances import VarianceModel, variances_of

GRAIN = 2**LEVELS
"""Pixels on a side of the coarsest coefficient."""

_TILE, _MARGIN = 512, 32
_LEAST_SIDE = 4 * GRAIN
# The share of its steps that is taken, by the typical error: without analog values, and with them.
# The network overshoots on pictures that are nearly exact. These are rounded least-squares fits on
# scikit-image's astronaut, camera, chelsea, coffee, ihc and motorcycle_left, which it never saw.
_TYPICAL_ERRORS = 0.6, 1, 1.7, 2.4, 3.4, 6.7, 9.5
_STRENGTHS = {False: (0, 0.1, 0.2, 0.38, 0.55, 0.7, 0.78), True: (0, 0.4, 0.7, 0.8, 0.97, 1, 1)}
_OF_TWO_LOOKS = 0.55  # fitted likewise: their mean overshoots less
_ORIENTATIONS = 3
_EXCHANGED = 1, 0, 2, 4, 3, 5, 7, 6, 8  # each band's twin, with rows and columns exchanged


@dataclass(frozen=True)
class Estimate:
    """A picture before the inverse transforms."""

    coefficients: Coefficients
    angles: Bytes
    """Of its colours."""
    classes: Bytes
    """Of each coefficient's expected error; see variances_of()."""
    threshold: float
    has_analog: bool = False

    @classmethod
    def of(cls, prefix: Prefix, model: VarianceModel) -> "Estimate":
        """The estimate that a stream's prefix gives. The two share their coefficients."""
        return cls(prefix.coefficients, prefix.angles, model.classes(prefix), prefix.threshold)

    def picture(self, network: Network | None) -> Picture:
        """The picture, sharpened by the network if there is one. It overwrites the coefficients."""
        if network and min(self.classes.shape[1:]) >= _LEAST_SIDE:
            _sharpen(self, network)
        return _synthesised(self.coefficients, self.angles)


class Scene:
    """What the network is shown of an estimate, in units of its typical error."""

    def __init__(self, estimate: Estimate) -> None:
        self._estimate = estimate
        variances, some = variances_of(estimate.threshold), estimate.classes[0].ravel()[::7]
        self.unit = float(np.bincount(some, minlength=256) @ variances / some.size) ** 0.5
        self.errors = (np.sqrt(variances) / self.unit).astype(np.float32)
        """Of each class."""
        self._bands = _core.bands(*estimate.classes.shape)

    @functools.cached_property
    def pixels(self) -> Picture:
        """The picture as it is."""
        return _synthesised(self._estimate.coefficients.copy(), self._estimate.angles)

    def bands(
        self, planes: np.ndarray, level: int, rows: slice, cols: slice
    ) -> Iterator[np.ndarray]:
        """Views of one level's detail under those pixels, by channel and then by orientation."""
        per_channel, shift = len(self._bands) // len(planes), level + 1
        window = tuple(slice(part.start >> shift, part.stop >> shift) for part in (rows, cols))
        for end in range(per_channel, len(self._bands) + 1, per_channel):
            for band in self._bands[end - _ORIENTATIONS * shift :][:_ORIENTATIONS]:
                yield planes[band][window]

    def looks(self, rows: slice, cols: slice, twice: bool) -> list[list[Floats]]:
        """Each level's input to the network; and if `twice`, with rows and columns exchanged too.

        The edges are multiples of GRAIN. lib/analog/scene.h lists the channels.
        """
        estimate = self._estimate
        turn = colours.matrix_of(estimate.angles) @ colours.FROM_RGB
        mix = ((turn if self.pixels.ndim == 3 else np.eye(3)) / self.unit).astype(np.float32)
        place = rows.start, cols.start, rows.stop - rows.start, cols.stop - cols.start
        known = estimate.coefficients, estimate.classes, self.pixels
        return _core.show(*known, self.errors, mix, self.unit, place, twice)


def _sharpen(estimate: Estimate, network: Network) -> None:
    """A tile is changed only when all those that overlap it have been looked at."""
    scene = Scene(estimate)
    strength = float(np.interp(scene.unit, _TYPICAL_ERRORS, _STRENGTHS[estimate.has_analog]))
    if not strength:
        return
    twice = _looks_twice(estimate)
    sizes = scene.errors * np.float32(strength * scene.unit * (_OF_TWO_LOOKS if twice else 1))

    def changes_in(tile: tuple[tuple[slice, slice], ...]) -> list[tuple[np.ndarray, np.ndarray]]:
        (rows, wider_rows), (cols, wider_cols) = tile
        top, left, changes = rows.start - wider_rows.start, cols.start - wider_cols.start, []
        looks = on_all_cores(network, scene.looks(wider_rows, wider_cols, twice))
        for level, (first, *again) in enumerate(zip(*looks, strict=True)):
            planes = estimate.coefficients, estimate.classes
            bands = zip(*(scene.bands(each, level, rows, cols) for each in planes), strict=True)
            for n, (band, classes) in enumerate(bands):
                steps = sum((other[..., _EXCHANGED[n]].T for other in again), first[..., n])
                steps = steps[top >> level + 1 :, left >> level + 1 :]
                step = steps[: band.shape[0], : band.shape[1]] * sizes.take(classes)
                changes.append((band, step if np.isfinite(step).all() else np.nan_to_num(step)))
        return changes

    down, across = (list(_tiles(side)) for side in scene.pixels.shape[:2])
    waiting = collections.deque[list[tuple[np.ndarray, np.ndarray]]]()
    for changes in on_all_cores(changes_in, itertools.product(down, across)):
        waiting.append(changes)
        if len(waiting) > len(across) + 1:
            _add(waiting.popleft())
    _add(itertools.chain(*waiting))


def _looks_twice(estimate: Estimate) -> bool:
    """A second look, with rows and columns exchanged, averages out some of the network's own noise.

    A look costs the same in grey as in colour, so only colour, with thrice the samples, gets two.
    """
    return len(estimate.classes) > 1


def _add(changes: Iterable[tuple[np.ndarray, np.ndarray]]) -> None:
    for band, step in changes:
        band += step


def _tiles(length: int) -> Iterator[tuple[slice, slice]]:
    """Along one side: each, and the same with its margins."""
    end = -(-length // GRAIN) * GRAIN
    for start in range(0, end, _TILE):
        stop = min(start + _TILE, end)
        yield slice(start, stop), slice(max(start - _MARGIN, 0), min(stop + _MARGIN, end))


def _synthesised(coefficients: Coefficients, angles: Bytes) -> Picture:
    colours.turn(coefficients, angles, back=True)
    return wavelet.synthesise(coefficients)

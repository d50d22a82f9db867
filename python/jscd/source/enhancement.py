"""Sharpening a received picture from what is known of it, and how surely.

Each coefficient c has an expected error d. The network sees the picture, the coefficients and their
errors, and gives a number y for each. The new coefficient is c + d y, so a sure one stays where
it is. It is trained on squared error alone: it estimates a mean, and invents no detail.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jscd import _core
from jscd.arrays import Bytes, Coefficients, Floats, Picture
from jscd.cores import on_all_cores
from jscd.source import colours, wavelet
from jscd.source.compressed import Prefix
from jscd.source.network import LEVELS, OUTPUTS, Network, folded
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
# Where each channel of Scene.inputs() goes when rows and columns are exchanged.
_EXCHANGED = np.r_[
    np.arange(18).reshape(6, 3)[:, [1, 0, 2]].ravel(),
    18,
    np.arange(19, 31).reshape(2, 2, 3).swapaxes(0, 1).ravel(),
]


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
        self._errors = (np.sqrt(variances) / self.unit).astype(np.float32)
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

    def stacked(self, planes: np.ndarray, level: int, rows: slice, cols: slice) -> np.ndarray:
        """Like bands(), as the nine channels of one image, with zeros where there are none."""
        size = ((part.stop - part.start) >> level + 1 for part in (rows, cols))
        stack = np.zeros((*size, 3 * _ORIENTATIONS), planes.dtype)
        for channel, band in enumerate(self.bands(planes, level, rows, cols)):
            stack[: band.shape[0], : band.shape[1], channel] = band
        return stack

    def inputs(self, rows: slice, cols: slice) -> tuple[list[Floats], list[Floats]]:
        """Each level's input to the network, and its errors d. Edges are multiples of GRAIN."""
        estimate, image, inputs, errors = self._estimate, self._image(rows, cols), [], []
        for level in range(LEVELS):
            details = self.stacked(estimate.coefficients, level, rows, cols) / np.float32(self.unit)
            errors.append(self._errors[self.stacked(estimate.classes, level, rows, cols)])
            coarseness = np.full((*details.shape[:2], 1), np.log(self.unit) / 2 - 1, np.float32)
            texture = folded(_companded(2 * (image - _blurred(image))))
            inputs.append(
                np.dstack([_companded(details), np.sqrt(errors[-1]), coarseness, texture])
            )
            image = (image[::2, ::2] + image[::2, 1::2] + image[1::2, ::2] + image[1::2, 1::2]) / 2
        return inputs, errors

    def _image(self, rows: slice, cols: slice) -> Floats:
        """The picture in the coefficients' colours."""
        estimate = self._estimate
        pixels = np.atleast_3d(self.pixels[rows, cols]).astype(np.float32)
        turn = colours.matrix_of(estimate.angles) @ colours.FROM_RGB
        matrix = (turn.T if pixels.shape[2] == 3 else np.eye(1, 3)) / self.unit
        image = sum(pixels[..., [n]] * row for n, row in enumerate(matrix.astype(np.float32)))
        short = np.subtract([rows.stop - rows.start, cols.stop - cols.start, 3], np.shape(image))
        return np.pad(image, [(0, count) for count in short], "edge")


def _sharpen(estimate: Estimate, network: Network) -> None:
    """A row of tiles at a time. It is changed only when the next has been looked at."""
    scene = Scene(estimate)
    strength = float(np.interp(scene.unit, _TYPICAL_ERRORS, _STRENGTHS[estimate.has_analog]))
    if not strength:
        return

    def changes_in(tile: tuple[tuple[slice, slice], ...]) -> list[tuple[np.ndarray, np.ndarray]]:
        (rows, wider_rows), (cols, wider_cols) = tile
        top, left = rows.start - wider_rows.start, cols.start - wider_cols.start
        (inputs, errors), changes = scene.inputs(wider_rows, wider_cols), []
        for level, steps in enumerate(_steps(network, inputs, len(estimate.classes) > 1)):
            steps = np.nan_to_num(steps * errors[level] * np.float32(strength * scene.unit))
            for n, band in enumerate(scene.bands(estimate.coefficients, level, rows, cols)):
                step = steps[top >> level + 1 :, left >> level + 1 :, n]
                changes.append((band, step[: band.shape[0], : band.shape[1]]))
        return changes

    height, width = scene.pixels.shape[:2]
    waiting: list[tuple[np.ndarray, np.ndarray]] = []
    for rows in _tiles(height):
        tiles = on_all_cores(changes_in, ((rows, cols) for cols in _tiles(width)))
        latest = [change for changes in tiles for change in changes]
        for band, step in waiting:
            band += step
        waiting = latest
    for band, step in waiting:
        band += step


def _steps(network: Network, inputs: list[Floats], looks_twice: bool) -> list[Floats]:
    """A second look, with rows and columns exchanged, averages out some of the network's own noise.

    A look costs the same in grey as in colour, so only colour, with thrice the samples, gets two.
    """
    if not looks_twice:
        return network(inputs)
    exchanged = [level.swapaxes(0, 1).take(_EXCHANGED, 2) for level in inputs]
    steps, again = on_all_cores(network, (inputs, exchanged))
    return [
        (first + second.swapaxes(0, 1).take(_EXCHANGED[:OUTPUTS], 2)) * np.float32(_OF_TWO_LOOKS)
        for first, second in zip(steps, again, strict=True)
    ]


def _tiles(length: int) -> Iterator[tuple[slice, slice]]:
    """Along one side: each, and the same with its margins."""
    end = -(-length // GRAIN) * GRAIN
    for start in range(0, end, _TILE):
        stop = min(start + _TILE, end)
        yield slice(start, stop), slice(max(start - _MARGIN, 0), min(stop + _MARGIN, end))


def _synthesised(coefficients: Coefficients, angles: Bytes) -> Picture:
    colours.turn(coefficients, angles, back=True)
    return wavelet.synthesise(coefficients)


def _companded(values: Floats) -> Floats:
    """Linear up to about 4, and a square root beyond."""
    return values / np.sqrt(np.sqrt(16 + values * values))


def _blurred(image: Floats) -> Floats:
    """The mean of each 3x3 pixels."""
    wider = np.pad(image, ((1, 1), (1, 1), (0, 0)), "edge")
    sums = wider[:-2] + wider[1:-1] + wider[2:]
    return (sums[:, :-2] + sums[:, 1:-1] + sums[:, 2:]) / 9

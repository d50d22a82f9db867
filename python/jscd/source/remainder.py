"""What a base picture leaves out, as real values for a channel, and their Wiener estimates.

Both ends rank the coefficients by the variance v that the model predicts from the base. The
remainders r of the highest are sent in segments. In each, r / sqrt(v) is mixed by Hadamard blocks
and scaled to the segment's power p. A value x that is heard as Soft has the linear least-squares
estimate (evidence / 2) / (precision + 1 / p), and an erased one stays at the base. See SoftCast
(Jakubczak and Katabi, 2011) for the analog part alone.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.arrays import Bytes, Coefficients, Floats
from jscd.channels import Soft
from jscd.source.variances import CLASSES_AN_OCTAVE, variances_of

POWER_EXPONENT = 0.62
"""Power goes as this power of the variance: 1/2 is best at a high SNR, and more at a low one.
It was set by trial, and `python -m benchmarks.constants` tries values on either side."""
MOST_SEGMENTS = 8
MOST_POWER = 2.0
"""Of a segment or of the base. A carrier would clip the peaks of a stronger one."""

_LEAST_CORRECTED = 1024  # coefficients in a band
_SEGMENT_VALUES = 4096
_UNIT_CODE = 192
_CHUNK = 2**20


def power_of(code: int) -> float:
    """A byte that stands for a power, in eighths of an octave."""
    return 2 ** ((int(code) - _UNIT_CODE) / 8)


def code_of(power: float) -> int:
    """The byte that is nearest to that power; see power_of()."""
    return int(np.clip(np.rint(8 * np.log2(max(power, 1e-30)) + _UNIT_CODE), 0, 255))


def corrected_bands(shape: tuple[int, ...]) -> list[tuple[int, slice, slice]]:
    """The bands that are large enough to be worth a byte of correction."""
    return [
        (channel, rows, cols)
        for channel, rows, cols in _core.bands(*shape)
        if (rows.stop - rows.start) * (cols.stop - cols.start) >= _LEAST_CORRECTED
    ]


def corrections_for(remainder: Coefficients, classes: Bytes, threshold: float) -> Bytes:
    """For each of corrected_bands(), 128 more than the classes by which the model is too low."""
    deviations, corrections = _deviations_of(threshold), []
    for band in corrected_bands(classes.shape):
        predicted = deviations[classes[band]]
        ratio = (remainder[band] ** 2 / predicted).sum(dtype=float) / predicted.sum(dtype=float)
        corrections.append(np.clip(128 + CLASSES_AN_OCTAVE * np.log2(ratio + 1e-30), 0, 255))
    return np.rint(corrections).astype(np.uint8)


def correct(classes: Bytes, corrections: Bytes) -> None:
    """Adds each band's correction to its classes, in place."""
    for band, correction in zip(corrected_bands(classes.shape), corrections, strict=True):
        classes[band] = (classes[band] + np.array([correction], np.int16) - 128).clip(0, 255)


class Profile(NamedTuple):
    """The energy of the remainder up to each of some ranks."""

    ranks: np.ndarray
    energies: np.ndarray

    @classmethod
    def of(cls, remainder: Coefficients, classes: Bytes) -> "Profile":
        """The profile of a remainder, with a rank at the end of each class."""
        counts, energies = np.zeros((2, 257))
        for at in range(0, classes.size, _CHUNK):
            some, values = (array.ravel()[at : at + _CHUNK] for array in (classes, remainder))
            counts[:-1] += np.bincount(some, minlength=256)
            energies[:-1] += np.bincount(some, values**2, 256)
        return cls(counts[::-1].cumsum(), energies[::-1].cumsum())


def segment_edges(count: int) -> np.ndarray:
    """The edges of `count` segments, as shares of a tier.

    The variance falls fastest at a tier's start, so they are closest there.
    """
    return np.linspace(0, 1, count + 1) ** 2


def segments_of(tiers: Sequence[int]) -> list[list[slice]]:
    """For tiers of that many values, which follow each other in rank: each one's segments.

    The edges are segment_edges() in integers.
    """
    segments = []
    for start, end in pairwise(np.cumsum([0, *tiers]).tolist()):
        count = min(-(-(end - start) // _SEGMENT_VALUES), MOST_SEGMENTS)
        edges = [start + (end - start) * n**2 // max(count, 1) ** 2 for n in range(count + 1)]
        segments.append([slice(*ends) for ends in pairwise(edges)])
    return segments


class Scale(NamedTuple):
    """The codes of two powers of one segment."""

    spread: int
    """Of r / sqrt(v), which is 1 where the model is right."""
    power: int
    """As sent."""


class Ranking:
    """The `count` coefficients of the highest classes, the highest first."""

    def __init__(self, classes: Bytes, threshold: float, count: int) -> None:
        self._places, self._classes = _core.rank(classes, count), classes.ravel()
        self._deviations = _deviations_of(threshold)

    def send(
        self, remainder: Coefficients, segments: Sequence[slice], power: float
    ) -> Iterator[tuple[Scale, Floats]]:
        """Each segment of one tier, whose mean power is given."""
        flat = remainder.ravel()
        means = (np.square(flat[self._places[part]]).mean(dtype=float) for part in segments)
        sizes = np.array([part.stop - part.start for part in segments])
        weights, left = (np.fromiter(means, float) + 1e-12) ** POWER_EXPONENT, power * sizes.sum()
        for index, part in enumerate(segments):
            places = self._places[part]
            values = flat[places] / self._deviations[self._classes[places]]
            spread = np.square(values).mean(dtype=float) + 1e-30
            # The gain is rounded down, and the later segments get the power that this saves.
            wanted = max(left, 1e-30) * weights[index] / (weights[index:] @ sizes[index:])
            gain = int(np.floor(8 * np.log2(min(wanted, MOST_POWER) / spread)))
            scale = Scale(code_of(spread), code_of(power_of(code_of(spread)) * 2 ** (gain / 8)))
            ratio = power_of(scale.power) / power_of(scale.spread)
            left -= ratio * spread * places.size
            values *= ratio**0.5
            _core.mix(values, False)
            yield scale, values

    def estimate(
        self, coefficients: Coefficients, part: slice, scale: Scale, soft: Soft
    ) -> tuple[float, float]:
        """Adds one segment's estimate in place, and lowers its classes to the error that is left.

        Returns its expected error before and after.
        """
        places, power, spread = self._places[part], power_of(scale.power), power_of(scale.spread)
        errors = 1 / (soft.known_precision + np.float32(1 / power))
        values = soft.evidence * errors
        _core.mix(values, True)
        deviations = self._deviations[self._classes[places]] * np.float32(spread**0.5)
        coefficients.ravel()[places] += values * deviations * np.float32(0.5 / power**0.5)
        before = np.square(deviations).sum(dtype=float)
        left = errors.mean(dtype=float) / power
        shift = np.rint(CLASSES_AN_OCTAVE * np.log2(spread * left + 1e-30))
        self._classes[places] = (
            (np.arange(256) + shift).clip(0, 255).astype(np.uint8)[self._classes[places]]
        )
        return float(before), float(before * left)


def _deviations_of(threshold: float) -> Floats:
    """The roots are taken in doubles, since NumPy on 32-bit ARM only estimates those of floats."""
    return np.sqrt(variances_of(threshold).astype(np.float32), dtype=float).astype(np.float32)

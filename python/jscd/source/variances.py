"""The learned model of the variance that a base picture leaves in each wavelet coefficient."""

import functools
import zlib
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from jscd import _core
from jscd.arrays import Bytes
from jscd.cores import cores_for
from jscd.io import files, trained_files
from jscd.source.compressed import Prefix

CLASSES_AN_OCTAVE = 8
LAYER_SHAPES = [(units, inputs + 1) for inputs, units in pairwise(_core.VARIANCE_LAYERS)]
"""Each unit has its bias and then its weights."""
FEATURE_UNIT, MOST_WEIGHT, MOST_ACTIVITY = 32, 3.99, 8

_KIND = "variance"
_BIAS_UNIT, _WEIGHT_UNIT = 512, 8192


class VarianceModel:
    """A network of little-endian int16 weights, whose output is log2 of a standard deviation."""

    def __init__(self, weights: bytes) -> None:
        self.weights = weights
        self.identity = zlib.crc32(weights)

    def classes(self, prefix: Prefix) -> Bytes:
        """Each coefficient's class, the same on every processor; see variances_of()."""
        weights = np.frombuffer(self.weights, "<i2")
        return _core.variance_classes(
            prefix.knowledge, prefix.threshold_code, weights, cores_for(prefix.coefficients.size)
        )

    @classmethod
    def rounded(cls, layers: Sequence[np.ndarray]) -> "VarianceModel":
        """From floating-point arrays of LAYER_SHAPES."""
        scaled = [layer * _WEIGHT_UNIT for layer in layers]
        for layer, fixed in zip(layers, scaled, strict=True):
            fixed[:, 0] = layer[:, 0] * _BIAS_UNIT + layer.shape[1] / 4  # products round down
        whole = np.concatenate([fixed.ravel() for fixed in scaled])
        return cls(np.rint(whole).astype("<i2").tobytes())

    @classmethod
    def load(cls, path: files.PathLike) -> "VarianceModel":
        """From a file of `jscd train variance`."""
        size = 2 * sum(rows * cols for rows, cols in LAYER_SHAPES)
        return cls(trained_files.load(path, _KIND, size))

    def save(self, path: files.PathLike) -> None:
        """Writes a file for load()."""
        trained_files.save(path, _KIND, self.weights)


def variances_of(threshold: float) -> np.ndarray:
    """The variance that each of the 256 classes stands for, beside a base of that threshold."""
    return threshold**2 * 2 ** ((np.arange(256) + 0.5 - _core.UNIT_CLASS) / CLASSES_AN_OCTAVE)


@functools.cache
def shipped_variance_model() -> VarianceModel:
    """The package's variance model. It is part of the format."""
    return VarianceModel.load(trained_files.SHIPPED / "photos.variance")


def as_variance_model(model: Any) -> VarianceModel:
    """A VarianceModel, the one in a file, or for nothing the shipped one."""
    if isinstance(model, VarianceModel):
        return model
    return VarianceModel.load(model) if model else shipped_variance_model()

"""SPIHT's answers under an arithmetic coder: any prefix of the bytes is a picture."""

from dataclasses import dataclass

import numpy as np

from jscd import _core
from jscd.arrays import Bytes, Coefficients, Picture
from jscd.pictures import Geometry
from jscd.source import wavelet
from jscd.source.model import Model
from jscd.source.spiht import Embedded

STEPS = range(16, 33)
"""The last plane's threshold, in 64ths."""


@dataclass(frozen=True)
class Prefix:
    """What some of a stream's bytes say of the picture."""

    coefficients: Coefficients
    knowledge: Bytes
    """Each coefficient's size and state in integers, as lib/source/compressed.h has them."""
    plane: int
    """The last that was begun."""
    step: int

    @property
    def threshold(self) -> float:
        """Of that plane, on the coefficients' scale."""
        return self.step / 64 * 2**self.plane

    @property
    def threshold_code(self) -> int:
        """About 8 log2 of it, in integers."""
        return 8 * self.plane + (self.step - STEPS[0]) // 2


def best_step(coefficients: Coefficients, likely_bytes: int, model: Model) -> int:
    """The step that suits a cut at `likely_bytes`."""
    factor = _core.best_step_factor(coefficients, STEPS[0] / 64, model.kernel, likely_bytes)
    return round(STEPS[0] * factor)


def encode(coefficients: Coefficients, step: int, most_bytes: int, model: Model) -> Embedded:
    """The stream, with its curve at every byte."""
    coded = _core.compress(coefficients, step / 64, model.kernel, most_bytes, 1)
    return Embedded.measured(coefficients, *coded)


def decode(data: Bytes, geometry: Geometry, planes: int, step: int, model: Model) -> Picture:
    """The picture of any prefix."""
    coefficients = wavelet.zeros(geometry)
    _core.decompress(data, planes, step / 64, model.kernel, coefficients)
    return wavelet.synthesise(coefficients)


def read_prefix(data: Bytes, geometry: Geometry, planes: int, step: int, model: Model) -> Prefix:
    """The same before the inverse transform, with what is known of each coefficient."""
    coefficients = wavelet.zeros(geometry)
    knowledge = np.zeros((2, *coefficients.shape), np.uint8)
    plane = _core.decompress_knowing(data, planes, step / 64, model.kernel, coefficients, knowledge)
    return Prefix(coefficients, knowledge, plane, step)

"""SPIHT's answers under an arithmetic coder: any prefix of the bytes is a picture."""

from jscd import _core
from jscd.arrays import Bytes, Picture
from jscd.pictures import Geometry
from jscd.source import wavelet
from jscd.source.model import Model
from jscd.source.spiht import Embedded

STEPS = range(16, 33)
"""The last plane's threshold, in 64ths."""


def encode(
    picture: Picture, likely_bytes: int, most_bytes: int, model: Model
) -> tuple[Embedded, int]:
    """The stream, with its curve at every byte, and the step that suits a cut at `likely_bytes`."""
    coefficients = wavelet.analyse(picture)
    step = round(
        STEPS[0] * _core.best_step_factor(coefficients, STEPS[0] / 64, model.kernel, likely_bytes)
    )
    coded = _core.compress(coefficients, step / 64, model.kernel, most_bytes, 1)
    return Embedded.measured(coefficients, *coded), step


def decode(data: Bytes, geometry: Geometry, planes: int, step: int, model: Model) -> Picture:
    coefficients = wavelet.zeros(geometry)
    _core.decompress(data, planes, step / 64, model.kernel, coefficients)
    return wavelet.synthesise(coefficients)

"""The colour transform and the CDF 9/7 wavelet (Cohen, Daubechies and Feauveau, 1992).

There are as many coefficients as samples, at any size.
"""

import numpy as np

from jscd import _core
from jscd.arrays import Coefficients, Picture
from jscd.pictures import Geometry


def analyse(picture: Picture) -> Coefficients:
    """Coefficients as channels by rows by columns, with the low band at the top left."""
    Geometry.of(picture)
    return _core.analyse(np.atleast_3d(picture))


def zeros(geometry: Geometry) -> Coefficients:
    """Coefficients of zero, which are a mid-grey picture."""
    return np.zeros((geometry.channels, geometry.height, geometry.width), np.float32)


def synthesise(coefficients: Coefficients) -> Picture:
    """The picture. The coefficients are overwritten, which halves the memory."""
    pixels = _core.synthesise(coefficients)
    return pixels[..., 0] if len(coefficients) == 1 else pixels

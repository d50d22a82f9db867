"""SPIHT (Said and Pearlman, 1996) without arithmetic coding: any prefix of the bits is a picture.

>>> ramp = np.arange(64, dtype=np.uint8).reshape(8, 8)
>>> stream = encode(ramp, 2000)
>>> bool((decode(stream.data, Geometry.of(ramp), stream.planes) == ramp).all())
True
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jscd import _core
from jscd.arrays import Bits, Picture
from jscd.pictures import Geometry
from jscd.source import wavelet

MOST_PLANES = _core.MOST_PLANES


@dataclass(frozen=True)
class Embedded:
    """A stream that can be cut anywhere, with its rate-distortion curve."""

    data: NDArray[np.uint8]
    planes: int
    psnr: NDArray[np.float64]
    """Estimated from the coefficients, after 0, 1, 2... pieces of the stream."""

    @classmethod
    def measured(
        cls, coefficients: np.ndarray, data: Bits, planes: int, gains: np.ndarray
    ) -> "Embedded":
        """With its curve, from the squared error that is removed by the end of each piece."""
        error = (_core.energy(coefficients) - np.append(0, gains)) / coefficients.size
        # Rounding to pixels leaves an error of its own, which also keeps the logarithm finite.
        return cls(data, planes, 10 * np.log10(255**2 / (np.maximum(error, 0) + 1 / 12)))


def encode(picture: Picture, most_bits: int, piece_bits: int = 400) -> Embedded:
    """A stream of `most_bits` bits of 0 and 1, or fewer if they hold the whole picture.

    Its curve has the PSNR in dB after each `piece_bits` bits.
    """
    coefficients = wavelet.analyse(picture)
    return Embedded.measured(coefficients, *_core.spiht_encode(coefficients, most_bits, piece_bits))


def decode(bits: Bits, geometry: Geometry, planes: int) -> Picture:
    """The uint8 picture of any prefix of a stream that has that many bit `planes`."""
    coefficients = wavelet.zeros(geometry)
    _core.spiht_decode(bits, planes, coefficients)
    return wavelet.synthesise(coefficients)


def parser(geometry: Geometry, planes: int) -> _core.Parser:
    """A receiver's state before the first bit.

    Its feed() takes bits, and returns the entry of Zhang and Wang's tables that bears on each.
    """
    return _core.Parser(geometry.height, geometry.width, geometry.channels, planes)

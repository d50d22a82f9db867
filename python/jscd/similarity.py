"""Multi-scale structural similarity."""

import math

import numpy as np

from jscd import _core
from jscd.arrays import Floats, Picture
from jscd.errors import InputError
from jscd.pictures import Geometry, to_planes

_WEIGHTS = np.array([0.0448, 0.2856, 0.3001, 0.2363, 0.1333])
_WINDOW = 11


def ms_ssim(sent: Picture, received: Picture | None) -> float:
    """MS-SSIM (Wang, Simoncelli and Bovik, 2003), as the mean over the channels. 1 is the best.

    It is the product over five scales j of cs_j^w_j, with SSIM in place of cs at the coarsest. No
    picture counts as mid grey. Under 161 pixels a side it has fewer scales, and under 11 it is NaN.

    >>> picture = np.arange(256, dtype=np.uint8).reshape(16, 16)
    >>> ms_ssim(picture, picture)
    1.0
    """
    received = np.full_like(sent, 128) if received is None else received
    if (size := Geometry.of(sent)) != Geometry.of(received):
        raise InputError(f"pictures of shapes {sent.shape} and {received.shape} cannot be compared")
    sides = np.ceil(min(size.width, size.height) / 2 ** np.arange(_WEIGHTS.size))
    if not (weights := _WEIGHTS[sides >= _WINDOW]).size:
        return math.nan
    planes = zip(to_planes(sent), to_planes(received), strict=True)
    weights = weights * _WEIGHTS.sum() / weights.sum()
    return float(
        np.mean([np.prod(_terms(a, b, weights.size).clip(0) ** weights) for a, b in planes])
    )


def _terms(sent: np.ndarray, received: np.ndarray, scales: int) -> np.ndarray:
    pair, terms = [each.astype(np.float32, order="C") for each in (sent, received)], []
    for _ in range(scales - 1):
        terms.append(_core.similarity(*pair)[0])
        pair = list(map(_halved, pair))
    return np.array([*terms, _core.similarity(*pair)[1]])


def _halved(plane: Floats) -> Floats:
    """An odd side repeats its last pixel."""
    if (odd := np.array(plane.shape) % 2).any():
        plane = np.pad(plane, [(0, count) for count in odd], "edge")
    rows = plane[::2] + plane[1::2]
    return (rows[:, ::2] + rows[:, 1::2]) * np.float32(0.25)

"""Pictures in memory: their shape, identity and quality."""

import math
import zlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from jscd import limits
from jscd.arrays import Picture
from jscd.errors import InputError


@dataclass(frozen=True)
class Geometry:
    """A picture's width and height in pixels, and its channels: 1 for grey, or 3 for RGB."""

    width: int
    height: int
    channels: int

    def __post_init__(self) -> None:
        size = f"{self.width}x{self.height}"
        if not all(1 <= side <= limits.MOST_SIDE for side in (self.width, self.height)):
            raise InputError(f"a picture's sides must be from 1 to {limits.MOST_SIDE}, not {size}")
        if self.pixels > limits.MOST_PIXELS:
            raise InputError(f"{size} is over the limit of {limits.MOST_PIXELS} pixels")
        if self.channels not in (1, 3):
            raise InputError(f"a picture has 1 or 3 channels, not {self.channels}")

    @classmethod
    def of(cls, picture: Picture) -> "Geometry":
        """The geometry of an array. Raises InputError if the array is no picture."""
        array = np.asarray(picture)
        if array.dtype != np.uint8 or array.ndim < 2 or array.shape[2:] not in ((), (3,)):
            raise InputError(
                "a picture is a uint8 array of rows by columns, by 3 for colour, "
                f"not {array.dtype} of shape {array.shape}"
            )
        return cls(array.shape[1], array.shape[0], 3 if array.ndim == 3 else 1)

    @property
    def pixels(self) -> int:
        """Width times height."""
        return self.width * self.height

    @property
    def samples(self) -> int:
        """Pixels times channels."""
        return self.pixels * self.channels

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the picture's array."""
        return (self.height, self.width) if self.channels == 1 else (self.height, self.width, 3)


def to_planes(picture: Picture) -> np.ndarray:
    """A view as channels by rows by columns."""
    return np.atleast_3d(picture).transpose(2, 0, 1)


def from_planes(planes: Iterable[np.ndarray], geometry: Geometry) -> Picture:
    """Round and clip each channel's plane, which is overwritten. Only one need exist at a time."""
    picture = np.empty(geometry.shape, np.uint8)
    planes = iter(planes)
    for channel in to_planes(picture):
        plane = next(planes)
        channel[:] = plane if plane.dtype == np.uint8 else np.rint(plane, plane).clip(0, 255, plane)
        del plane
    return picture


def identity(picture: Picture) -> int:
    """The CRC-32 of the pixels: the same picture gets the same number after a restart."""
    return zlib.crc32(np.ascontiguousarray(picture).data)


def psnr(sent: Picture, received: Picture | None) -> float:
    """10 log10(255^2 / MSE) over all samples, in dB, at most 100. No picture counts as mid grey.

    >>> round(psnr(np.full((4, 4), 100, np.uint8), np.full((4, 4), 101, np.uint8)), 2)
    48.13
    """
    if any(np.asarray(each).dtype.kind in "fc" for each in (sent, received)):
        raise InputError("a picture is a uint8 array, not one of floats")
    if received is not None and sent.shape != received.shape:
        raise InputError(f"pictures of shapes {sent.shape} and {received.shape} cannot be compared")
    error = np.subtract(sent, 128 if received is None else received, dtype=np.int16).ravel()
    total = int(np.einsum("i,i", error, error, dtype=np.int64))
    return min(100.0, 10 * math.log10(255**2 * error.size / max(total, 1e-9)))

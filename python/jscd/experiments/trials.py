"""One Monte Carlo trial, and the summary of many."""

import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from jscd.arrays import Llrs, Picture
from jscd.channels import Channel, Soft
from jscd.errors import NoPictureError
from jscd.link.receiver import Receiver
from jscd.pictures import identity


def channel_for(picture: Picture, kind: str, level: float, seed: int, trial: int) -> Channel:
    """The channel of one trial. `level` is the Es/N0, or for `bsc` and `erasure` the probability.

    Its noise depends on these arguments alone, and not on the decoder or on how the work is split.
    """
    numbers = seeds_for(picture, kind, level, seed, trial)
    if Channel(kind).uses_snr:
        return Channel(kind, snr=level, seed=numbers)
    return Channel(kind, ber=level, seed=numbers)


def seeds_for(picture: Picture, kind: str, level: float, seed: int, trial: int) -> list[int]:
    """Of one trial's noise."""
    return [seed, identity(picture), zlib.crc32(f"{kind} {float(level)!r}".encode()), trial]


def receive_all(llrs: Llrs | Soft, receivers: Sequence[Receiver]) -> list[Picture | None]:
    """Each receiver's picture from the same soft values, or None where it has none."""
    pictures: list[Picture | None] = []
    for receiver in receivers:
        try:
            pictures.append(receiver.decode(llrs).picture)
        except NoPictureError:
            pictures.append(None)
    return pictures


def mean_and_error(values: ArrayLike) -> tuple[float, float]:
    """The mean and its standard error, which is NaN for a single value."""
    array = np.asarray(values, float)
    error = array.std(ddof=1) / array.size**0.5 if array.size > 1 else np.nan
    return float(array.mean()), float(error)

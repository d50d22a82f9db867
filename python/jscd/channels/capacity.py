"""What one real value can carry."""

import functools

import numpy as np

from jscd.channels import constellations
from jscd.channels.soft import Soft

DESIGN_CHANNELS = ("awgn", "rayleigh")

_NOISE = np.linspace(-6, 6, 121)


@functools.lru_cache(maxsize=1024)
def information(channel: str, snr: float, bits: int = 1, shape: int = 0) -> tuple[float, float]:
    """The mean and variance of the sum of 1 - log2(1 + exp(-LLR)) over a value's `bits`, with each
    LLR signed as its bit: capacity in bits, and dispersion. `snr` is a real value's Es/N0.
    Under a `shape` that includes what is known of the bits beforehand.

    >>> round(information("awgn", 0)[0], 3), round(information("rayleigh", 1)[0], 3)
    (0.721, 0.62)
    """
    fades = 400 if bits == 1 else 60
    powers = -np.log((np.arange(fades) + 0.5) / fades) if channel == "rayleigh" else np.ones(1)
    carried = _carried(2 * 10 ** (snr / 10) * powers[:, None], bits, shape)
    chances = np.repeat(constellations.chances(bits, shape)[2 ** (bits - 1) :], powers.size)
    weights = np.exp(-(_NOISE**2) / 2)
    mean, square = (
        np.average(np.average(c, 0, chances), weights=weights) for c in (carried, carried**2)
    )
    return float(mean), max(float(square - mean**2), 0.0)


def _carried(precisions: np.ndarray, bits: int, shape: int) -> np.ndarray:
    """For each amplitude and precision in turn, by the noise."""
    sent = slice(-(2 ** (bits - 1)), None)  # the negative ones are their mirror image
    levels = constellations.amplitudes(bits, shape)[sent, None, None]
    evidence = 2 * (precisions * levels + np.sqrt(precisions) * _NOISE)
    precision = np.broadcast_to(precisions, evidence.shape)
    llrs = constellations.demap(Soft(evidence.ravel(), precision.ravel()), bits, shape)
    signs = 2 * constellations.labels(bits)[:, sent, None, None] - 1
    lost = np.logaddexp(0, -signs * llrs.reshape(bits, *evidence.shape)).sum(axis=0)
    return (bits - lost / np.log(2)).reshape(-1, _NOISE.size)

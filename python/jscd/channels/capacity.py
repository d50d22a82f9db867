"""What a BPSK symbol can carry."""

import functools

import numpy as np

DESIGN_CHANNELS = ("awgn", "rayleigh")


@functools.lru_cache(maxsize=256)
def information(channel: str, snr: float) -> tuple[float, float]:
    """The mean and variance of 1 - log2(1 + exp(-LLR)): capacity in bits, and dispersion.

    >>> round(information("awgn", 0)[0], 3), round(information("rayleigh", 1)[0], 3)
    (0.721, 0.62)
    """
    noise = np.linspace(-6, 6, 121)
    weights = np.exp(-(noise**2) / 2)
    quantiles = (np.arange(400) + 0.5) / 400
    powers = -np.log(quantiles) if channel == "rayleigh" else np.ones(1)
    mean_llr = 4 * 10 ** (snr / 10) * powers[:, None]
    bits = 1 - np.logaddexp(0, -(mean_llr + np.sqrt(2 * mean_llr) * noise)) / np.log(2)
    mean, square = (np.average(values.mean(axis=0), weights=weights) for values in (bits, bits**2))
    return float(mean), max(float(square - mean**2), 0.0)

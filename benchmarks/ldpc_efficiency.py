"""The share of capacity at which the LDPC code loses half of its longest blocks."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import brentq

from jscd.channels import Soft, constellations, information
from jscd.fec import ldpc

_CAPACITIES = (0.03, 0.1, 0.13, 0.16, 0.18, 0.2, 0.22, 0.29, 0.41, 0.56, 0.72, 0.91)
_TRIALS, _STEP = 24, 0.003


def efficiency(bits: int, capacity: float, channel: str = "awgn") -> float:
    """By a staircase: up a step after a block that decodes, and down after one that does not."""
    snr = brentq(lambda snr: information(channel, snr, bits)[0] - bits * capacity, -20, 50)
    rng, share, shares = np.random.default_rng(bits), 0.93, []
    for trial in range(_TRIALS + 6):
        data = rng.integers(0, 256, ldpc.BLOCK_BYTES, np.uint8)
        count = round(8 * data.size / (share * bits * capacity))
        sent = constellations.map_bits(ldpc.encode(data, count, bits))
        fades = rng.exponential(size=count) if channel == "rayleigh" else np.ones(count)
        precision = 2 * 10 ** (snr / 10) * fades
        evidence = 2 * (precision * sent + precision**0.5 * rng.normal(size=count))
        soft = Soft(evidence.astype(np.float32), precision.astype(np.float32))
        step = max(_STEP, 0.04 / 2**trial)
        share += step if ldpc.decode(soft, data.size, bits).size else -step
        shares.append(share)
    return float(np.mean(shares[-_TRIALS:]))


if __name__ == "__main__":
    print("capacity a bit", *_CAPACITIES)
    with ThreadPoolExecutor(2) as pool:
        for channel in "awgn", "rayleigh":
            for bits in sorted(set(constellations.BITS_A_VALUE.values())):
                row = pool.map(partial(efficiency, bits, channel=channel), _CAPACITIES)
                print(channel, f"{bits} bits a value", *(f"{share:.3f}" for share in row))

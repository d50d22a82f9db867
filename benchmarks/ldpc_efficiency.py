"""Refits the LDPC code's table of efficiencies: python -m benchmarks.ldpc_efficiency OUT.csv.

Each is the share of capacity at which half of the longest blocks are lost, less a margin. The rows
for bpsk decide what released settings send, so they are copied, though too hopeful under 0.2.
Then it counts the blocks that are lost at just the SNR which they were planned for.
"""

import itertools
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.optimize import brentq

from jscd.channels import DESIGN_CHANNELS, Soft, constellations, information
from jscd.channels.constellations import BITS_A_VALUE
from jscd.experiments.workers import usable_cores
from jscd.fec import ldpc
from jscd.io import files

_MARGIN = 0.01
_TRIALS, _STEP = 24, 0.003
_PLANNED = {"bpsk": 0, "16qam": 4, "64qam": 10}  # the Es/N0 of a value
_BYTES, _BLOCKS = (100, 2000), 200


def arrives(count: int, values: int, bits: int, channel: str, snr: float, seed: int) -> bool:
    """Whether `count` random bytes decode from that many values."""
    rng = np.random.default_rng([bits, seed])
    sent = constellations.map_bits(ldpc.encode(rng.integers(0, 256, count, np.uint8), values, bits))
    fades = rng.exponential(size=values) if channel == "rayleigh" else np.ones(values)
    precision = 2 * 10 ** (snr / 10) * fades
    evidence = 2 * (precision * sent + precision**0.5 * rng.normal(size=values))
    soft = Soft(evidence.astype(np.float32), precision.astype(np.float32))
    return bool(ldpc.decode(soft, count, bits).size)


def efficiency(modulation: str, capacity: float) -> float:
    """By a staircase: up a step after a block that decodes, and down after one that does not."""
    bits = BITS_A_VALUE[modulation]
    snr = brentq(lambda snr: information("awgn", snr, bits)[0] - bits * capacity, -20, 50)
    share, shares = 0.93, []
    for trial in range(_TRIALS + 6):
        values = round(8 * ldpc.BLOCK_BYTES / (share * bits * capacity))
        step = max(_STEP, 0.04 / 2**trial)
        share += step if arrives(ldpc.BLOCK_BYTES, values, bits, "awgn", snr, trial) else -step
        shares.append(share)
    return float(np.mean(shares[-_TRIALS:]))


def refitted(row: tuple[str, float, float]) -> tuple[str, float, float]:
    """A row of the table, measured anew."""
    modulation, capacity, shipped = row
    if modulation == "bpsk":
        return row
    share = round(efficiency(modulation, capacity) - _MARGIN, 3)
    print(f"{modulation} at {capacity}: {share}, and {shipped} is shipped", flush=True)
    return modulation, capacity, share


def main(output: str) -> None:
    """Writes the table, and prints the losses."""
    rows = [(name, *pair) for name in BITS_A_VALUE for pair in ldpc.efficiencies(name).T.tolist()]
    with ThreadPoolExecutor(usable_cores()) as pool:
        files.write_csv(output, ("modulation", "capacity", "efficiency"), pool.map(refitted, rows))
    for (name, snr), channel, count in itertools.product(_PLANNED.items(), DESIGN_CHANNELS, _BYTES):
        plan = count, ldpc.symbols_for(count, channel, snr, name), BITS_A_VALUE[name], channel, snr
        lost = sum(not arrives(*plan, seed) for seed in range(_BLOCKS))
        print(f"{name} on {channel}, {count} bytes: {lost} of {_BLOCKS} lost")


if __name__ == "__main__":
    main(sys.argv[1])

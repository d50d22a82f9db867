"""Refits the LDPC code's table of efficiencies: python -m benchmarks.ldpc_efficiency OUT.csv.

Each is the share of capacity at which half of the longest blocks are lost, less a margin. The rows
for bpsk decide what released settings send, so they are copied, though too hopeful under 0.2.
Then it counts the blocks that are lost at just the SNR which they were planned for.
"""

import itertools
import sys
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from jscd.channels import DESIGN_CHANNELS, Soft, constellations, information
from jscd.channels.constellations import BITS_A_VALUE, SHAPES
from jscd.cores import on_all_cores
from jscd.fec import ldpc, shaping
from jscd.io import files
from jscd.schemes.layer_sizes import Sizes
from jscd.schemes.layers import Layer

# A shaped code also protects the amplitudes' redundancy, so the same margin would cost it more.
_MARGIN, _SHAPED_MARGIN = 0.01, 0.003
_TRIALS, _STEP = 24, 0.003
_PLANNED = {"bpsk": 0, "16qam": 4, "64qam": 10}  # the Es/N0 of a value
# The Es/N0 of a value. The efficiency depends on it a little, so the least is kept.
_SHAPED_AT = {1: [0], 2: [2, 3, 4], 3: [8], 4: [14]}
_SHAPED = {ldpc.shaped_name(bits): bits for bits in _SHAPED_AT}
_BYTES, _BLOCKS = (100, 2000, 30000), 200


def arrives(layer: Layer, channel: str, snr: float, seed: int) -> bool:
    """Whether random bytes decode from that layer."""
    rng, values = np.random.default_rng([layer.bits, seed]), layer.symbols
    sent = layer.encode(rng.integers(0, 256, layer.bytes, np.uint8))
    fades = rng.exponential(size=values) if channel == "rayleigh" else np.ones(values)
    precision = 2 * 10 ** (snr / 10) * fades
    evidence = 2 * (precision * sent + precision**0.5 * rng.normal(size=values))
    soft = Soft(evidence.astype(np.float32), precision.astype(np.float32))
    return layer.decode(soft).size == layer.bytes


def staircase(layer_at: Callable[[float], Layer], snr: float, share: float) -> float:
    """The share goes up a step after a block that decodes, and down after one that does not."""
    shares = []
    for trial in range(_TRIALS + 6):
        step = max(_STEP, 0.04 / 2**trial)
        share += step if arrives(layer_at(share), "awgn", snr, trial) else -step
        shares.append(share)
    return float(np.mean(shares[-_TRIALS:]))


def snr_for(bits: int, capacity: float) -> float:
    """The Es/N0 that gives a coded bit that capacity, with no shaping."""
    return brentq(lambda snr: information("awgn", snr, bits)[0] - bits * capacity, -20, 50)


def efficiency(bits: int, capacity: float) -> float:
    """With no shaping."""
    snr = snr_for(bits, capacity)
    least = 8 * ldpc.BLOCK_BYTES / (bits * capacity)
    return staircase(lambda share: Layer(ldpc.BLOCK_BYTES, round(least / share), bits), snr, 0.93)


def shaped_efficiency(bits: int, snr: float, capacity: float) -> float:
    """With the shape that gives a coded bit about that capacity, at a lower SNR if none does."""
    snr = snr_for(bits, capacity) if bits == 1 else min(snr, snr_for(bits, capacity))
    shape = min(SHAPES, key=lambda s: abs(information("awgn", snr, bits, s)[0] / bits - capacity))
    chances, values = constellations.chances(bits, shape), shaping.BLOCK_VALUES // 2
    protected = information("awgn", snr, bits, shape)[0]
    redundancy = bits + chances @ np.log2(chances)

    def layer_at(share: float) -> Layer:
        return Layer(round(values * (share * protected - redundancy) / 8), values, bits, shape)

    return staircase(layer_at, snr, 0.99)


def refitted(row: tuple[str, float, float]) -> tuple[str, float, float]:
    """A row of the table, measured anew."""
    name, capacity, shipped = row
    if name == "bpsk":
        return row
    if name in _SHAPED:
        bits = _SHAPED[name]
        least = min(shaped_efficiency(bits, snr, capacity) for snr in _SHAPED_AT[bits])
        share = round(least - _SHAPED_MARGIN, 3)
    else:
        share = round(efficiency(BITS_A_VALUE[name], capacity) - _MARGIN, 3)
    print(f"{name} at {capacity}: {share}, and {shipped} is shipped", flush=True)
    return name, capacity, share


def main(output: str) -> None:
    """Writes the table, and prints the losses."""
    names = *BITS_A_VALUE, *_SHAPED
    rows = [(name, at, share) for name in names for at, share in ldpc.efficiencies(name).T.tolist()]
    files.write_csv(output, ("modulation", "capacity", "efficiency"), on_all_cores(refitted, rows))
    for (name, snr), channel, count in itertools.product(_PLANNED.items(), DESIGN_CHANNELS, _BYTES):
        plans = (Sizes(channel, snr, name, shapes) for shapes in {False, name != "bpsk"})
        for layer in dict.fromkeys(plan.layer_for(count) for plan in plans):
            lost = sum(not arrives(layer, channel, snr, seed) for seed in range(_BLOCKS))
            print(f"{layer} on {channel}: {lost} of {_BLOCKS} lost")


if __name__ == "__main__":
    main(sys.argv[1])

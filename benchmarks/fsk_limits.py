"""The Es/N0 on the air at which each receiver of two tones carries as much as BPSK at 0 dB."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

import jscd
from benchmarks.air import SPS, Air, carried, chip, discriminated, soft_of
from jscd.channels import information
from jscd.experiments.papers.common import measured, table

_VALUES, _TRIALS, _BAUD = 40000, 8, 9600
_FM_FILTER = 12500 / _BAUD / SPS


def bits_carried(
    name: str, air: Air, index: float, bt: float | None, seed: int = 0, values: int = _VALUES
) -> float:
    """The information in each value that the carrier of that name hears from a chip."""
    sent = np.random.default_rng([seed, 1]).choice([-1.0, 1], values)
    tones = jscd.carrier("gmsk-bits" if name == "gmsk" else "sync")().send(sent)
    is_audio = name == "fsk-audio"
    air = replace(air, offset=0.05, dc=0) if is_audio else air
    samples = air(chip(np.concatenate(list(tones)), index, bt), seed)
    samples = discriminated(samples, _FM_FILTER) if is_audio else samples
    return carried(sent, soft_of(jscd.carrier(name)(sps=air.sps), samples, values).evidence)


def _snr_needed(carried_at: Callable[..., float], seed: int) -> float:
    wanted, low, high = information("awgn", 0)[0], -2.0, 14.0
    for _ in range(8):
        middle = (low + high) / 2
        is_enough = carried_at(Air(middle), seed=seed) > wanted
        low, high = (low, middle) if is_enough else (middle, high)
    return (low + high) / 2


SENDERS = {
    "gmsk": ((0.5, 0.5), (0.5, None), (0.5, 0.3), (0.496, 0.5), (0.51, 0.5)),
    "fsk": ((0.5, 0.5), (0.7, 1), (1, None), (2, None)),
    "fsk-audio": ((0.5, 0.5), (0.7, 1)),
}


def _row(name: str, index: float, bt: float | None) -> list[str]:
    trial = partial(_snr_needed, partial(bits_carried, name, index=index, bt=bt))
    with ThreadPoolExecutor(2) as pool:
        return [
            name,
            f"{index:g}",
            str(bt or "none"),
            measured(np.array(list(pool.map(trial, range(_TRIALS))))),
        ]


if __name__ == "__main__":
    rows = (_row(name, *sender) for name, senders in SENDERS.items() for sender in senders)
    print(table("Es/N0 needed, in dB", ["Carrier", "Index", "BT", "dB"], rows))

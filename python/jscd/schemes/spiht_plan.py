"""Choosing each packet's RCPC rate for the best expected picture.

The expected PSNR is the sum of each packet's gain times the chance that it and all before it arrive
(Chande and Farvardin, 2000).
"""

import csv
import functools
from collections.abc import Callable, Iterator

import numpy as np

from jscd.fec import crc, rcpc
from jscd.fec.protection import Protection
from jscd.io.trained_files import SHIPPED

ERROR_TABLE = SHIPPED / "packet-errors.csv"
TABLE_PACKET_BITS = 400

# A little weight under the design SNR is what makes the picture fade instead of vanish.
_DB_UNDER = np.array([0.0, 1.0, 2.0, 3.0])
_WEIGHTS = np.array([0.94, 0.03, 0.02, 0.01])
_LEAST_GAIN_DB = 0.002


def loss_chances(channel: str, snr: float, bits: int) -> np.ndarray:
    """The chance that the joint decoder loses a packet of `bits` bits, for each rate."""
    slopes, intercepts = _waterfalls(channel)
    hazards = np.exp(np.minimum(intercepts + slopes * snr, 3))
    return -np.expm1(-hazards * bits / (TABLE_PACKET_BITS + crc.CRC_BITS))


def plan_protection(
    psnr: np.ndarray, bits: int, room_under: Callable[[Protection], int], channel: str, snr: float
) -> Protection:
    """Climb from the best single rate, strengthening a start or weakening an end at each move.

    `psnr[n]` is the picture after n packets. `room_under` gives the symbols left by a plan's
    description in the header, so that every change of rate has to pay for itself.
    """
    gains = np.diff(psnr) if psnr.size > 1 else np.ones(1)
    survival = 1 - np.array([loss_chances(channel, snr - under, bits) for under in _DB_UNDER])

    @functools.cache
    def worth(plan: Protection) -> float:
        count = min(plan.packets_in(room_under(plan), bits), gains.size)
        arrived = survival[:, plan.rates(count) - rcpc.RATES[0]].cumprod(axis=1)
        return float(_WEIGHTS @ arrived @ gains[:count]) if count else -np.inf

    # Strongest first, so that room which the picture cannot use goes to protection.
    best = max((Protection((), rate) for rate in reversed(rcpc.RATES)), key=worth)
    while True:
        count = min(best.packets_in(room_under(best), bits), gains.size)
        better = max(_moves(best, count), key=worth, default=best)
        if worth(better) < worth(best) + _LEAST_GAIN_DB:
            return best
        best = better


def _moves(plan: Protection, count: int) -> Iterator[Protection]:
    rates = plan.rates(count)
    cuts = np.append(np.geomspace(1, count, 12), np.linspace(0, count, 9))
    for cut in np.unique(cuts.astype(int)):
        if cut < count and rates[cut] > rcpc.RATES[0]:
            yield Protection.of(np.append(rates[:cut], np.minimum(rates[cut:], rates[cut] - 1)))
        for extra in 1, 2, 3, 5, 8, 12:
            if cut and (rate := rates[cut - 1] + extra) in rcpc.RATES:
                yield Protection.of(np.append(np.maximum(rates[:cut], rate), rates[cut:]))


@functools.cache
def _waterfalls(channel: str) -> tuple[np.ndarray, np.ndarray]:
    """For each rate, the line through ln(-ln(1 - loss)) against SNR."""
    with ERROR_TABLE.open() as file:
        rows = [row for row in csv.DictReader(file) if row["channel"] == channel]
    rate, snr, sent, lost = (
        np.array([float(row[name]) for row in rows]) for name in ("rate", "snr", "packets", "lost")
    )
    hazard = np.log(-np.log1p(-(lost + 0.5) / (sent + 1)))
    lines = [
        np.polyfit(snr[chosen], hazard[chosen], 1, w=np.sqrt(lost[chosen] + 0.5))
        for chosen in (rate == r for r in rcpc.RATES)
    ]
    slopes, intercepts = np.transpose(lines)
    return slopes, intercepts

"""Finding a frame: its symbols by their prefixes, and its start and clock by its pilots.

Whatever the room, a subcarrier's gain is the same at its next pilot, but for the turn that the
clocks' difference gives it. That turn is in proportion to its pitch.
"""

import functools
from typing import NamedTuple

import numpy as np

from jscd.carriers.room.frames import HERTZ, OFDM, PILOTS, SPACING, SYMBOLS
from jscd.carriers.sound.ofdm import MIDDLE, RATE

EARLY = 16
"""Samples by which each symbol's transform starts before the end of its prefix, at first."""

_CLOCKS = np.linspace(-1.2e-3, 1.2e-3, 121)
_STEPS = (PILOTS[SPACING:] * PILOTS[:-SPACING].conj()).conj()


class Sighting(NamedTuple):
    """Where a frame seems to be."""

    start: int
    """Of its first symbol's transform, in samples."""
    clock: float
    """The sender's clock is faster than ours by this share."""
    strength: float
    """Times what noise gives."""


def prefix_timing(samples: np.ndarray) -> int:
    """Where each symbol's transform should start: a prefix repeats its symbol's end."""
    count = (samples.size - OFDM.size) // OFDM.length * OFDM.length
    products = (samples[OFDM.size :] * samples[: -OFDM.size].conj())[:count]
    folded = products.reshape(-1, OFDM.length).sum(axis=0)
    sums = np.convolve(np.tile(folded - folded.mean(), 2), np.ones(OFDM.prefix), "valid")
    return (int(np.abs(sums).argmax()) + OFDM.prefix - EARLY) % OFDM.length


def find_frame(samples: np.ndarray, start: int, symbols: int) -> Sighting:
    """The frame that is likeliest to begin with one of that many symbols from `start` on."""
    cells = OFDM.spectra(samples[start:][: (symbols + SYMBOLS - 1) * OFDM.length])[:, OFDM.bins]
    steps = cells[SPACING:] * cells[:-SPACING].conj()
    steps /= np.abs(steps) ** 0.75 + 1e-30  # so that no loud cell decides
    pairs = np.array([steps[first:][: len(_STEPS)] * _STEPS for first in range(symbols)])
    noise = (np.abs(pairs) ** 2).sum(axis=(1, 2))[:, None] + 1e-30
    sums = (pairs.sum(axis=1) @ _turns()).real
    strengths = sums * np.abs(sums) / noise
    first, clock = np.unravel_index(strengths.argmax(), strengths.shape)
    start += int(first) * OFDM.length
    return Sighting(start, float(_CLOCKS[clock]), float(strengths[first, clock]))


def cells_of(samples: np.ndarray, start: int, clock: float) -> np.ndarray:
    """The frame's grid, as the sender's clock has it. `start` suits its middle symbol."""
    due = (np.arange(SYMBOLS) - SYMBOLS // 2) * OFDM.length
    starts = np.rint(due / (1 + clock)).astype(int)
    cycles = (HERTZ * (1 + clock) - MIDDLE) / RATE
    rows = samples[start - due[0] + starts[:, None] + np.arange(OFDM.size)]
    # Of the part that the clock adds, a few terms of the series are enough.
    times, extra = np.arange(OFDM.size) - OFDM.size / 2, -2j * np.pi * HERTZ * clock / RATE
    cells, weights = np.zeros(PILOTS.shape, complex), np.ones(HERTZ.size, complex)
    for order in range(1, 10):
        cells += np.fft.fft(rows)[:, OFDM.bins] * weights
        rows, weights = rows * times, weights * extra / order
    turns = np.outer(starts, cycles) - np.outer(due, OFDM.bins / OFDM.size)
    return cells * np.exp(-2j * np.pi * turns)


@functools.cache
def _turns() -> np.ndarray:
    return np.exp(-2j * np.pi * np.outer(HERTZ, _CLOCKS) * SPACING * OFDM.seconds)

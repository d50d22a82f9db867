"""From a channel at four samples a symbol to a soft value for each symbol.

The phase of FSK is continuous, so each run of five symbols has a known waveform but for its first
phase. The middle symbol's value is the best |correlation| among the runs in which it is high, less
the best among the others (Osborne and Luntz, 1974).
"""

import numpy as np

from jscd.arrays import Floats, Samples
from jscd.carriers.fsk.search import Tuning
from jscd.carriers.sound.listener import smoothed

SPS = 4

_AROUND = 2  # symbols on either side
_BLOCK = 64 * SPS  # samples that share a level and a timing
# Set by trial, on the impairments of `python -m benchmarks.fsk_limits`.
_TIMING_BLOCKS = 6
_CLICK = 1.6  # times the root mean square


def of_tones(samples: Samples, tuning: Tuning) -> tuple[np.ndarray, Floats, Tuning]:
    """The symbols' times in samples, their values, and a better tuning.

    `samples` are whole blocks of 64 symbols, and the tuning is from their centre.
    """
    samples, tones = _levelled(samples), np.array(tuning)[:, None]
    angles = (2 * np.pi / SPS * tones * np.arange(samples.size)).astype(np.float32)
    sums = _over_a_symbol(samples * (np.cos(angles) - 1j * np.sin(angles)))
    low, high = sums.real**2 + sums.imag**2
    times = _timing(high - low)
    angles = (2 * np.pi * tones * (times / SPS - 0.5)).astype(np.float32)
    at_starts = _at(sums, times) * (np.cos(angles) + 1j * np.sin(angles))
    undone = np.exp(-2j * np.pi * tones).astype(np.complex64)
    runs, padded = (
        np.zeros((1, times.size), np.complex64),
        np.pad(at_starts, ((0, 0), (_AROUND,) * 2)),
    )
    for place in reversed(range(2 * _AROUND + 1)):
        own = padded[:, None, place : place + times.size]
        runs = (own + undone[:, None] * runs).reshape(-1, times.size)
    powers = (runs.real**2 + runs.imag**2).reshape(2**_AROUND, 2, 2**_AROUND, -1)
    low, high = np.sqrt(powers.max(axis=(0, 2)))
    # From one symbol to the next of the same tone, what is left of the turn is that tone's error.
    is_sent = np.array([low >= high, high > low])
    steps = at_starts[:, 1:] * at_starts[:, :-1].conj() * undone * is_sent[:, 1:] * is_sent[:, :-1]
    errors = np.angle(steps.sum(axis=1)) / (2 * np.pi)
    return times, high - low, Tuning(*map(float, tuning + errors))


def of_audio(samples: Floats) -> tuple[np.ndarray, Floats]:
    """The same for what a discriminator gave: its clicks are clipped, and each symbol is summed."""
    blocks = samples.reshape(-1, _BLOCK)
    centred = blocks - smoothed(blocks.mean(axis=1), _TIMING_BLOCKS)[:, None].astype(np.float32)
    sums = _over_a_symbol(_levelled(centred.ravel()).clip(-_CLICK, _CLICK))
    times = _timing(sums)
    return times, _at(sums, times)


def _levelled(samples: np.ndarray) -> np.ndarray:
    """At unit power throughout, so that no burst decides."""
    blocks = samples.reshape(-1, _BLOCK)
    powers = (np.abs(blocks).astype(float) ** 2).mean(axis=1, keepdims=True)
    return (blocks / np.sqrt(powers + 1e-60).astype(np.float32)).ravel()


def _over_a_symbol(samples: np.ndarray) -> np.ndarray:
    """Entry n is centred half a sample before sample n."""
    return sum(np.roll(samples, shift, axis=-1) for shift in range(-1, SPS - 1))  # type: ignore[return-value]


def _at(sums: np.ndarray, times: np.ndarray) -> np.ndarray:
    whole, part = np.divmod(times + 0.5, 1)
    before, after = (sums.take(whole.astype(int) + step, axis=-1, mode="clip") for step in (0, 1))
    return before + (after - before) * part.astype(np.float32)


def _timing(leanings: Floats) -> np.ndarray:
    """The symbols' middles, by the square's line at their rate (Oerder and Meyr, 1988)."""
    by_phase = (leanings**2).reshape(-1, _BLOCK // SPS, SPS).sum(axis=1)
    lines = smoothed(by_phase @ np.exp(-2j * np.pi * np.arange(SPS) / SPS), _TIMING_BLOCKS)
    middles = (np.arange(lines.size) + 0.5) * _BLOCK
    late = -SPS * np.unwrap(np.angle(lines)) / (2 * np.pi) - 0.5
    regular = np.arange(0, leanings.size, SPS)
    return regular + np.interp(regular, middles, late)

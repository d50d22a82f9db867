"""Following a frame's sync word through slips and changes of sign.

At each of its bits the stream is some symbols off its place, and either way up; or it is lost. The
forward-backward algorithm (Bahl, Cocke, Jelinek and Raviv, 1974) gives the chance of each of those
states, as Davey and MacKay (2001) do for their watermark. A bit's LLR is then
ln sum(P(state) P(1 | the value that the state points to)) - ln (the same for 0).
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from jscd.arrays import Floats, Llrs
from jscd.carriers.sync.frames import SCRAMBLER, SPACING
from jscd.schemes.calibration import true_scale

REACH = 32
"""The most that a frame may be off its place, in symbols."""
CLEAR_SYNC = 5.3
"""A sync_strength() that noise gives about once in a thousand times."""

_OFFSETS = 2 * REACH + 1
# Set by trial, on simulated noise, slips and breaks as tests/carriers/test_sync.py has them.
# Chances from one bit of the sync word to the next.
_SLIP, _FLIP, _BREAK = 1e-3, 3e-4, 3e-4
_FIRST_SCALE = 2.0  # LLRs for a unit value, until the sync word has shown better
_MOST_SYNC_LLR, _LEAST_DOUBT = 6, 1e-7
_DC_SYMBOLS = 1024
_CLIP = 3  # times the usual size, which tames a discriminator's clicks


class Track(NamedTuple):
    """One frame as it was heard."""

    llrs: Llrs
    """Descrambled, and in their places."""
    followed: float
    """The share of the frame in which the sync word was found."""
    offsets: tuple[int, int]
    """Where that began and where it ended."""
    signal: dict[str, float]


def levelled(values: Floats) -> Floats:
    """Without their DC offset and their outliers, at a root mean square of 1. Zeros stay."""
    heard = values != 0
    if not heard.any():
        return np.zeros_like(values)
    low, high = np.quantile(values[heard], [0.25, 0.75]).astype(float)
    reach = (_CLIP - 1) / 2 * (high - low) or np.inf
    clipped = values.astype(float).clip(low - reach, high + reach) * heard
    centred = (clipped - _around(clipped) / _around(heard).clip(1)) * heard
    return (centred / (np.sqrt(np.mean(centred[heard] ** 2)) + 1e-300)).astype(np.float32)


def sync_strength(values: Floats) -> float:
    """By how many standard deviations a few thousand values match some part of the sync word."""
    rows = np.pad(levelled(values), (0, -values.size % SPACING)).reshape(-1, SPACING)
    word = SCRAMBLER[::SPACING]
    size = 1 << (len(rows) + word.size).bit_length()
    sums = np.fft.irfft(np.fft.rfft(rows.T, size) * np.fft.rfft(word, size).conj())
    noise = (rows**2).sum(axis=0) * min(word.size / max(len(rows), 1), 1) + 1
    return float((np.abs(sums).max(axis=1) / np.sqrt(noise)).max())


def follow(values: Floats) -> Track | None:
    """`values` are a frame's, with REACH more at either end. None if no sync word is in them."""
    length = values.size - 2 * REACH
    rows = np.lib.stride_tricks.sliding_window_view(levelled(values), length)
    sync = (rows[:, ::SPACING] * SCRAMBLER[:length:SPACING]).T
    sync = np.hstack([sync, -sync])
    chances = _chances(_FIRST_SCALE * sync)[:, :-1]
    sure = np.flatnonzero(chances.sum(axis=1) > 0.9)
    states = chances[sure].argmax(axis=1)
    known = sync[sure, states]
    if (known := known[known != 0]).size < 16:
        return None
    scale = true_scale(known, np.ones(known.size, np.uint8))
    chances = _chances(scale * sync)[:, :-1]
    signal = {
        "snr": round(10 * math.log10(known.mean() ** 2 / (2 * known.var() + 1e-4) + 1e-4), 2),
        "slips": int(np.abs(np.diff(states % _OFFSETS)).sum()),
        "inverted": bool(states[-1] >= _OFFSETS),
    }
    first, last = (states[[0, -1]] % _OFFSETS - REACH).tolist()
    llrs = _mixed(rows, scale, chances) * SCRAMBLER[:length]
    return Track(llrs, float(chances.sum(axis=1).mean()), (first, last), signal)


def _around(values: np.ndarray) -> np.ndarray:
    sums = np.cumsum(np.pad(values, (_DC_SYMBOLS // 2 + 1, _DC_SYMBOLS // 2)), dtype=float)
    return sums[_DC_SYMBOLS + 1 :] - sums[: values.size]


@functools.cache
def _transitions() -> np.ndarray:
    """Among the offsets the right way up, the same upside down, and the lost state."""
    slips = _SLIP * (np.eye(_OFFSETS, k=1) + np.eye(_OFFSETS, k=-1))
    transitions = np.kron(np.eye(2), slips) + np.kron(1 - np.eye(2), _FLIP * np.eye(_OFFSETS))
    transitions = np.pad(transitions + _BREAK / (2 * _OFFSETS), (0, 1))
    transitions[:-1, -1], transitions[-1, :-1] = _BREAK, _BREAK / (2 * _OFFSETS)
    return transitions + np.diag(1 - transitions.sum(axis=1))


def _chances(llrs: np.ndarray) -> np.ndarray:
    """Of each state at each bit of the sync word, from that bit's LLR in each state."""
    fits = np.pad(
        2 / (1 + np.exp(-llrs.clip(-_MOST_SYNC_LLR, _MOST_SYNC_LLR))),
        ((0, 0), (0, 1)),
        constant_values=1,
    )
    transitions, chances = _transitions(), np.empty(fits.shape)
    state = np.append(np.full(2 * _OFFSETS, 1 / (2 * _OFFSETS)), 0.1)
    for index, fit in enumerate(fits):
        state = state * fit
        chances[index] = state = state / state.sum()
        state = state @ transitions
    ahead = np.ones(fits.shape[1])
    for index in reversed(range(len(fits))):
        chances[index] *= ahead
        ahead = transitions @ (ahead * fits[index])
        ahead /= ahead.sum()
    return chances / chances.sum(axis=1, keepdims=True)


def _mixed(rows: np.ndarray, scale: float, chances: np.ndarray) -> Llrs:
    """Between two bits of the sync word, the state is as likely to be either one's."""
    between = (chances + np.vstack([chances[1:], chances[-1:]])) / 2
    leanings = np.zeros((len(between), SPACING))
    for state in np.flatnonzero(between.max(axis=0) > 1e-3):
        sign = 1 if state < _OFFSETS else -1
        heard = np.tanh(0.5 * sign * scale * rows[state % _OFFSETS].astype(float))
        leanings += between[:, state, None] * heard.reshape(leanings.shape)
    return (2 * np.arctanh(leanings.ravel() * (1 - _LEAST_DOUBT))).astype(np.float32)

"""From symbols to two tones, and from those to samples.

Tone n is symbol n times symbol n - 1, and turns the phase a quarter up or down. The phase after it
is then j^n times symbol n, so a coherent receiver reads each symbol alone, as in BPSK.
"""

import math
from collections.abc import Iterator

import numpy as np

from jscd.arrays import Samples, Symbols
from jscd.carriers.single import frames

FRAMING = frames.Framing("GMSK frame", None, {(1, 1)})

_BT = 0.5
_REACH = 2  # symbols on either side, beyond which the Gaussian filter has no effect
_STEPS = 256  # a symbol, in the table of the phase


def precoded(symbols: np.ndarray) -> Symbols:
    """A frame's tones, +1 for the higher. The symbol before its first counts as +1."""
    return (symbols.real * np.append(1, symbols.real[:-1])).astype(np.float32)


def tones_of(stream: np.ndarray) -> Iterator[Symbols]:
    """One pass of a stream of bits: each frame's tones, and then the guard's, which alternate."""
    for frame in frames.modulate((stream > 0).view(np.uint8), "bpsk", FRAMING):
        yield (
            precoded(frame) if frame.any() else np.resize(np.array([1, -1], np.float32), frame.size)
        )


def _turned() -> np.ndarray:
    """The share of its quarter turn that a tone has made, from _REACH symbols before it begins."""
    times = np.arange(1 - _REACH * _STEPS, _REACH * _STEPS) / _STEPS
    gaussian = np.exp(-2 * (np.pi * _BT * times) ** 2 / np.log(2))
    pulse = np.convolve(gaussian, np.ones(_STEPS + 1))
    return np.append(0, pulse.cumsum() / pulse.sum())


class Modulator:
    """Tones to samples of unit size, with an index of 0.5 and a Gaussian filter of BT 0.5.

    The samples are _REACH symbols late. The result does not depend on how the tones are cut.
    """

    def __init__(self, sps: float) -> None:
        self._sps, self._turned = sps, _turned()
        self._held = np.zeros(2 * _REACH, np.float32)
        self._taken = self._quarters = 0

    def feed(self, tones: Symbols) -> Samples:
        """The samples that fall within those tones' time."""
        first, end = (math.ceil(self._sps * n) for n in (self._taken, self._taken + tones.size))
        times = (np.arange(first, end) / self._sps - self._taken).clip(0, tones.size - 1e-9)
        held, whole = np.append(self._held, tones), times.astype(int)
        done = self._quarters + np.append(0, held[: tones.size].cumsum())
        quarters, places = done[whole], np.arange(self._turned.size) / _STEPS
        for age in range(2 * _REACH + 1):
            turned = np.interp(times - whole + age, places, self._turned)
            quarters += held[whole + 2 * _REACH - age] * turned
        self._held, self._quarters = held[tones.size :], int(done[-1]) % 4
        self._taken += tones.size
        return np.exp(0.5j * np.pi * quarters).astype(np.complex64)

"""The samples of sound that are held, and the ways to read them: a mix of channels, at a speed."""

import functools
import math
from typing import NamedTuple

import numpy as np

from jscd.arrays import power, window_of
from jscd.carriers.resampler import Mixer, Resampler, low_pass
from jscd.carriers.sound.ofdm import MIDDLE, RATE, Ofdm

MOST_CLOCK = 0.011

_CUTOFF, _SLOPE = 1380, 300  # hertz
_SAME, _UNRELATED, _SILENT = 0.98, 0.1, 1e-9  # correlations, and a share of the power
_CLOCKS = np.linspace(-MOST_CLOCK, MOST_CLOCK, 441)
_HARMONICS = np.arange(1, 4)[:, None]
_CLEAR_LINES = 22  # times the power of noise; set by trial


class Timing(NamedTuple):
    """The sender's clock is faster than ours by the share `clock`. Its `theirs` is our `ours`."""

    clock: float = 0.0
    theirs: int = 0
    ours: float = 0.0

    def our_time(self, theirs: float) -> float:
        """In samples."""
        return self.ours + (theirs - self.theirs) / (1 + self.clock)

    def with_clock(self, clock: float, at: int) -> "Timing":
        """One that agrees with this at that time of the sender's."""
        ours = self.our_time(at)
        return Timing(clock, at, ours if clock else round(ours))


class Track:
    """Sound around its middle pitch, at the OFDM's rate. Two channels come as I and Q.

    Given the `middle` of the sound in hertz, it takes true I and Q instead.
    """

    def __init__(self, rate: float, middle: float | None) -> None:
        self._rate, self._middle, self._origin = rate, middle, 0
        self._filters: list[tuple[Mixer, Resampler]] = []
        self._held = np.empty((1, 0), np.complex64)

    @property
    def end(self) -> int:
        """The time up to which samples have come."""
        return self._origin + self._held.shape[1]

    def add(self, samples: np.ndarray, forget_before: float) -> None:
        """Takes the next samples. The first tell how many channels there are."""
        is_stereo = self._middle is None and np.iscomplexobj(samples)
        if not self._filters:
            self._filters = [self._new_filter() for _ in range(1 + is_stereo)]
            self._held = np.empty((1 + is_stereo, 0), np.complex64)
        if len(self._filters) == 2:
            channels = [samples.real, samples.imag]
        else:
            channels = [samples.real + samples.imag if is_stereo else samples]
        dropped = min(max(int(forget_before) - self._origin, 0), self._held.shape[1])
        narrow = [
            low.feed(mixer.feed(x)) for (mixer, low), x in zip(self._filters, channels, strict=True)
        ]
        self._held, self._origin = (
            np.hstack([self._held[:, dropped:], narrow]),
            self._origin + dropped,
        )

    def finish(self) -> None:
        """Takes what the filters still hold."""
        if self._filters:
            self._held = np.hstack([self._held, [low.finish() for _, low in self._filters]])

    def mixes(self, start: float, count: int) -> list[tuple[complex, ...]]:
        """The channels' weights that are worth a try there: each alone, and both in phase."""
        if len(self._held) == 1:
            return [(1,)]
        left, right = (self._mixed(mix, int(start), count) for mix in ((1, 0), (0, 1)))
        powers = np.array([np.vdot(each, each).real for each in (left, right)])
        if powers.min() <= _SILENT * powers.max():
            return [(1, 0) if powers[0] >= powers[1] else (0, 1)]
        correlation = np.vdot(right, left) / np.sqrt(powers).prod()
        both = (1, np.exp(1j * np.angle(correlation)) * np.sqrt(powers[0] / powers[1]))
        mixes: list[tuple[complex, ...]] = [(1, 0), (0, 1)] if abs(correlation) < _SAME else []
        return [both, *mixes] if abs(correlation) > _UNRELATED else mixes

    def read(self, mix: tuple[complex, ...], timing: Timing, start: int, count: int) -> np.ndarray:
        """`count` samples from the sender's time `start`, as its clock would have taken them."""
        if not timing.clock:
            return self._mixed(mix, round(timing.our_time(start)), count)
        step = 1 / (1 + timing.clock)
        resampler = _resampler(step)
        first, part = divmod(timing.our_time(start) + resampler.span / 2, 1)
        ours = self._mixed(
            mix, int(first) - resampler.taps + 1, int(count * step) + 2 * resampler.taps
        )
        cycles = MIDDLE / RATE * (step - 1) * np.arange(count)  # the middle pitch has moved too
        return resampler.once(ours.astype(np.complex64), part)[:count] * np.exp(2j * np.pi * cycles)

    def _mixed(self, mix: tuple[complex, ...], start: int, count: int) -> np.ndarray:
        parts = (
            w * window_of(row, start - self._origin, count).astype(complex)
            for w, row in zip(mix, self._held, strict=False)
            if w
        )
        return functools.reduce(np.add, parts)

    def _new_filter(self) -> tuple[Mixer, Resampler]:
        rate, step = self._rate, self._rate / RATE
        mixer = Mixer(-(MIDDLE if self._middle is None else self._middle) / rate)
        return mixer, low_pass(_CUTOFF / rate, 3.3 * rate / _SLOPE, step, math.ceil(256 / step))


def clock_of(samples: np.ndarray, ofdm: Ofdm) -> float | None:
    """By the rate at which the prefixes come round, if they are clear.

    A prefix repeats its symbol's end, so the product of samples that far apart has lines at the
    symbol rate and its multiples. The clock changes that distance too.
    """
    samples = samples.astype(np.complex64)
    samples, group = samples * (1 / (np.sqrt(np.abs(samples)) + 1e-30)), ofdm.prefix // 4
    lags, scores = np.rint(ofdm.size / (1 + _CLOCKS)).astype(int), np.zeros(_CLOCKS.size)
    count = (samples.size - int(lags.max())) // group * group
    size = 4 << (count // group).bit_length()
    early, ones = samples[:count].conj(), np.ones(group, np.complex64)
    for lag in np.unique(lags):
        sums = (samples[lag : lag + count] * early).reshape(-1, group) @ ones
        sums = sums.astype(complex) - sums.mean()
        spectrum = np.fft.fft(sums, size)
        lines = _HARMONICS * (1 + _CLOCKS[lags == lag]) * size * group / ofdm.length
        bins = np.minimum(np.add.outer([-1, 0, 1], np.rint(lines).astype(int)), size - 1)
        below, middle, above = power(spectrum[bins]) + power(spectrum[-bins])
        off = lines - bins[1]  # along a parabola through those three
        powers = middle + off * (above - below + off * (above + below - 2 * middle)) / 2
        scores[lags == lag] = powers.sum(axis=0) / (float(np.vdot(sums, sums).real) + 1e-300)
    return float(_CLOCKS[scores.argmax()]) if scores.max() > _CLEAR_LINES else None


@functools.lru_cache(maxsize=8)
def _resampler(step: float) -> Resampler:
    return low_pass(0.5, 16, step, 256)

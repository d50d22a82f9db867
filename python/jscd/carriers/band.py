"""The latest samples of all that was sampled, from which any channel can be cut."""

import math

import numpy as np

from jscd import _core
from jscd.arrays import Samples, fit
from jscd.carriers.resampler import Resampler, low_pass

CUTOFF = 0.74
"""Of a channel, in symbol rates. Its slope runs from 0.66 to 0.82."""
MOST_SPS = 512
"""Above this, holding a few frames of the whole band would take too much memory."""

_FILTER_SYMBOLS = 19.7
_PHASES = 256  # a symbol: the error of rounding to them is 48 dB down
_NARROWING_OUTPUTS = 32  # the slope of that filter takes a tenth of what is left


class Band:
    """Times are in half symbols from the first sample, and frequencies in symbol rates.

    A band of more than MOST_SPS symbol rates is first cut down to the part around `middle`.
    """

    def __init__(self, sps: float, middle: float = 0.0) -> None:
        factor = math.ceil(sps / MOST_SPS)
        self.sps, self.middle = sps / factor, middle if factor > 1 else 0.0
        self._narrowing: Resampler | None = None
        if factor > 1:
            self._narrowing = low_pass(0.45 / factor, _NARROWING_OUTPUTS * factor, factor, 1)
        self._turn, self._cycles = self.middle / sps, 0.0
        span, phases = _FILTER_SYMBOLS * self.sps, math.ceil(_PHASES / self.sps)
        self._filter = low_pass(CUTOFF / self.sps, span, self.sps / 2, phases)
        self._store = np.empty(0, np.complex64)
        self._origin = self._first = self._end = 0  # the store's start, and the samples held

    @property
    def end(self) -> float:
        """The time up to which samples have come."""
        return 2 * self._end / self.sps

    def add(self, samples: Samples) -> None:
        """Takes the next samples."""
        if self._narrowing:
            samples = self._narrowing.feed(self._centred(samples))
        # Impulses are judged in whole blocks, so the result does not depend on how samples are cut.
        unjudged = self._end - self._end % _core.BLANKING_BLOCK
        if self._end + samples.size > self._origin + self._store.size:
            self._make_room(min(self._first, unjudged), samples.size)
        self._held(self._end, self._end + samples.size)[:] = samples
        self._end += samples.size
        _core.blank_impulses(self._held(unjudged, self._end))

    def forget(self, before: float) -> None:
        """Lets go of the samples before that time, which count as silence from now on."""
        self._first = max(self._first, min(int(before * self.sps / 2), self._end))

    def samples(self, start: int, count: int) -> Samples:
        """As many as are held of `count` samples from the one numbered `start`."""
        first = min(max(start, self._first), self._end)
        return self._held(first, max(min(start + count, self._end), first))

    def channel(self, start: int, count: int, frequency: float) -> Samples:
        """`count` samples at two a symbol from that time, centred on the frequency and filtered."""
        time = start * self.sps / 2 + self._filter.span / 2
        first = math.floor(time) - self._filter.taps + 1
        heard = self.samples(first, math.ceil(count * self.sps / 2) + self._filter.taps + 2)
        before, after = max(self._first - first, 0), self._filter.taps
        mixed = np.empty(before + heard.size + after, np.complex64)
        mixed[:before] = mixed[-after:] = 0
        _core.mix_down(heard, (frequency - self.middle) / self.sps, mixed[before:-after])
        return fit(self._filter.once(mixed, time % 1), count)

    def _held(self, start: int, end: int) -> Samples:
        return self._store[start - self._origin : end - self._origin]

    def _make_room(self, first: int, more: int) -> None:
        kept = self._held(first, self._end)
        if (needed := kept.size + more) > 0.8 * self._store.size:
            self._store = np.empty(int(1.5 * needed), np.complex64)
        self._store[: kept.size], self._origin = kept, first

    def _centred(self, samples: Samples) -> Samples:
        mixed = samples.astype(np.complex64)
        _core.blank_impulses(mixed)
        if self._turn:
            cycles = (self._cycles + self._turn * np.arange(mixed.size)) % 1
            mixed *= np.exp(-2j * np.pi * cycles.astype(np.float32))
            self._cycles = (self._cycles + self._turn * mixed.size) % 1
        return mixed

"""From a band of samples to soft values, for a deframer to read."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from jscd.arrays import Floats
from jscd.carriers.band import Band
from jscd.carriers.fsk import detection
from jscd.carriers.fsk.detection import SPS
from jscd.carriers.fsk.search import Tuning, likely_tunings
from jscd.carriers.piece import Piece
from jscd.carriers.sync.deframer import Deframer, HeardFrame
from jscd.carriers.sync.tracking import CLEAR_SYNC, sync_strength

# Times are in quarter symbols. A step looks ahead, so that a signal is known before it is due.
_STEP, _AHEAD, _WINDOW, _FILTER_TAIL = SPS * 2048, SPS * 2048, SPS * 4608, SPS * 8
_MOST_TRIED, _ROUNDS = 4, 3
_AROUND_OFFSET, _SAME_TONE = 0.75, 0.2  # symbol rates


class Detected(NamedTuple):
    """Symbols, with their times in samples and the tuning that fits them."""

    times: np.ndarray
    values: Floats
    tuning: Tuning | int


class FskListener(Deframer):
    """It takes I and Q, and searches the band unless it is given an `offset` in hertz.

    With `is_audio` it takes sound: what a discriminator gave, or else the two tones themselves.
    """

    def __init__(
        self, sps: float, symbol_rate: float, offset: float | None = None, is_audio: bool = False
    ) -> None:
        self._sps, self._symbol_rate, self._is_audio = sps, symbol_rate, is_audio
        self._home = None if offset is None else offset / symbol_rate
        super().__init__(sps * symbol_rate)

    def idle(self) -> list[Piece]:
        """See Listener."""
        self._hold_tail()
        return super().idle()

    def _begin(self) -> None:
        super()._begin()
        # Told of half symbols, a band cuts channels that are wide enough for an index of 2.
        self._band = Band(self._sps / 2, (self._home or 0) / 2)
        self._done, self._latest_time, self._tried = 0, -SPS / 2, 0
        self._tunings: list[tuple[int, Tuning | int]] = []
        """Those that gave the sync word, each with the place of its first value."""

    def _hold(self, samples: np.ndarray) -> None:
        self._band.forget(self._done - _WINDOW - _FILTER_TAIL)
        self._tunings = [t for t in self._tunings[:-1] if t[0] >= self._origin] + self._tunings[-1:]
        self._channels = [0, 1][: self._is_audio + (self._is_audio and np.iscomplexobj(samples))]
        with np.errstate(all="ignore"):
            self._band.add(samples)
        parts = [np.empty(0, np.float32)]
        while (until := self._done + _STEP) + _AHEAD + _FILTER_TAIL <= self._band.end:
            parts.append(self._values_until(until, until + _AHEAD, sum(map(len, parts))))
        super()._hold(np.concatenate(parts))

    def _hold_tail(self) -> None:
        if (end := int(self._band.end)) > self._done:
            super()._hold(self._values_until(end, end, 0))

    def _take(self, frame: HeardFrame) -> list[Piece]:
        middle = frame.start + frame.header.length // 2
        _, tuning = min(self._tunings, key=lambda t: abs(t[0] - middle), default=(0, 0))
        figures: dict[str, Any] = {}
        if isinstance(tuning, Tuning):
            hertz = tuning.centre * self._symbol_rate
            figures["offset_hz"] = round(abs(hertz) if self._is_audio else hertz, 1)
            figures["index"] = round(tuning.high - tuning.low, 2)
        seconds = frame.start / self._symbol_rate
        return [
            replace(p, signal=p.signal | figures, seconds=seconds) for p in super()._take(frame)
        ]

    def _values_until(self, until: int, window_end: int, unheld: int) -> Floats:
        start = window_end - _WINDOW
        strength, found = self._best_in(start)
        if found and strength > CLEAR_SYNC:
            self._tunings.append((self._end + unheld, found.tuning))
        times = start + found.times if found else np.arange(self._latest_time, until, SPS)
        is_new = (times > self._latest_time + SPS / 2) & (times < until)
        self._done, self._latest_time = until, times[is_new].max(initial=self._latest_time)
        return found.values[is_new] if found else np.full(is_new.sum(), np.nan, np.float32)

    def _best_in(self, start: int) -> tuple[float, Detected | None]:
        """The last tuning stays, unless another clearly has the sync word, and has it stronger."""
        kept = self._detect(start, self._tunings[-1][1], 1) if self._tunings else (0.0, None)
        strength, last = kept
        in_sync = last.tuning if last and strength > CLEAR_SYNC else None
        if isinstance(in_sync, int):  # A discriminator's channel has no tones to look for.
            return kept
        likely = self._likely_in(start)
        # A wrong tuning can have the sync word too, from just one of a new sender's tones.
        if in_sync and any(np.allclose(in_sync, each, 0, _SAME_TONE) for each in likely):
            return kept
        others = (self._detect(start, tuning, _ROUNDS) for tuning in self._candidates(likely))
        best = max(others, key=lambda pair: pair[0], default=(0.0, None))
        return kept if last and best[0] <= max(strength, CLEAR_SYNC) else best

    def _likely_in(self, start: int) -> list[Tuning]:
        band, reach = self._band, math.inf if self._home is None else _AROUND_OFFSET
        samples = band.samples(int(start * band.sps / 2), int(_WINDOW * band.sps / 2))
        shifted = (
            Tuning(*np.add(t, 2 * band.middle)) for t in likely_tunings(samples, 2 * band.sps)
        )
        found = [t for t in shifted if abs(t.centre - (self._home or 0)) < reach]
        return [t for t in found if t.low > 0 or not self._is_audio]

    def _candidates(self, found: list[Tuning]) -> list[Tuning | int]:
        """The strongest always, and in a crowded band the others in turn."""
        self._tried += _MOST_TRIED - 1
        turn = 1 + self._tried % max(len(found) - 1, 1)
        chosen = (found[:1] + found[turn:] + found[1:turn])[:_MOST_TRIED]
        return [*self._channels, *chosen]

    def _detect(self, start: int, tuning: Tuning | int, rounds: int) -> tuple[float, Detected]:
        """A number stands for that channel of a discriminator's audio."""
        if isinstance(tuning, int):
            audio = self._band.channel(start, _WINDOW, 0).view(np.float32)[tuning::2].copy()
            found = Detected(*detection.of_audio(audio), tuning)
            return sync_strength(found.values), found
        samples = self._band.channel(start, _WINDOW, (centre := tuning.centre) / 2)
        tuning = Tuning(*np.subtract(tuning, centre))
        for _ in range(rounds):
            times, values, tuning = detection.of_tones(samples, tuning)
        return sync_strength(values), Detected(
            times, values, Tuning(*map(float, np.add(tuning, centre)))
        )

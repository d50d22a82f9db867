"""The receiving end of a waveform of sound: its samples, and the frames that were heard."""

import copy
import math
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from jscd import arrays
from jscd.carriers.listener import Expected, Listener
from jscd.carriers.piece import Piece
from jscd.carriers.sound import ofdm
from jscd.carriers.sound.grid import MOST_FRAMES, Grid
from jscd.carriers.sound.placing import Frame, FramePlacer
from jscd.carriers.sound.track import MOST_CLOCK, Timing, Track, clock_of
from jscd.channels import Soft

BANDWIDTH = 2500
"""The hertz of noise that an SNR is stated in, as radio amateurs do."""

_WORTH_A_CHANGE_DB = 0.3
_SETTLING_FRAMES, _CLOCK_FRAMES = 3, 2
_LARGEST = 1e15
_CRASH, _CRASH_SAMPLES = 5, 8  # times the usual power, over that many; set by trial
_SHOWN_CELLS = 256

_Sighting = TypeVar("_Sighting", bound=Any)


class Heard(NamedTuple):
    """A frame's cells, with the gain and the noise in each."""

    cells: np.ndarray
    gains: np.ndarray
    noise: np.ndarray


class SoundListener(Listener[_Sighting]):
    """Each frame is found and estimated on its own. The last only says where to look first.

    It takes audio, with two channels as I and Q. Each frame is heard in the mix of them, and at the
    speed, that gives the best SNR. Given the `middle` of the sound in hertz, it takes true I and Q.
    A subclass's sighting is a NamedTuple whose `start` is in the sender's time.
    """

    MOST_MISSES = 3
    OFDM: ClassVar[ofdm.Ofdm]
    GRID: ClassVar[Grid]
    SEARCHED: ClassVar[int]
    """Samples at a time."""
    CLOCK_BORNE: ClassVar[float]
    """The share by which the clock may be off with no loss."""

    def __init__(self, rate: float, middle: float | None = None) -> None:
        self._rate, self._middle = rate, middle
        self._frame = len(self.GRID.is_pilot) * self.OFDM.length
        super().__init__(rate)

    def _begin(self) -> None:
        self._track, self._timing = Track(self._rate, self._middle), Timing()
        self._mix: tuple[complex, ...] = (1,)
        self._turn = self._frame_end = self._frames_followed = 0
        self._snr = -math.inf  # of the frame that the last step took
        self._searched = -self._frame // 2  # the first frame may have begun before we did
        self._placer = FramePlacer(self.GRID)

    def _hold(self, samples: np.ndarray) -> None:
        oldest = self._timing.our_time(self._searched - (_CLOCK_FRAMES + 1) * self._frame)
        self._track.add(sane(samples), oldest)

    def _hold_tail(self) -> None:
        self._track.finish()

    def _holds(self, until: int, ended: bool) -> bool:
        slack = self._frame * 3 // 4 + self.SEARCHED if ended else 0
        return self._timing.our_time(until + self.OFDM.length) <= self._track.end + slack

    def _step(self, ended: bool) -> list[Piece] | None:
        expected = self._expected
        follows = expected and self._is_next(expected)
        start = expected.frame.start if expected and follows else self._searched
        # A slower clock would reach further.
        reach = self._frame + self.SEARCHED * (not follows) + int(3 * MOST_CLOCK * self._frame)
        if not (ended or self._holds(start + reach, False)):
            return None
        if not expected and self._is_occupied(start, start + self.SEARCHED):
            self._searched += self.SEARCHED
            return []
        trials = []
        for mix in self._track.mixes(self._timing.our_time(start), self._frame):
            for timing in self._timings(mix, start, bool(follows)):
                trial = copy.copy(self)
                trial._mix, trial._timing, trial._snr = mix, timing, -math.inf
                pieces = super(SoundListener, trial)._step(ended)
                trials.append(
                    (trial._snr - _WORTH_A_CHANGE_DB * (timing != self._timing), trial, pieces)
                )
        _, best, pieces = max(trials, key=lambda each: each[0])
        vars(self).update(vars(best))
        return pieces

    def _is_occupied(self, start: int, end: int) -> bool:
        first, last = (self._timing.our_time(time) / ofdm.RATE for time in (start, end))
        return self.occupied[0] <= first and last <= self.occupied[1]

    def _timings(self, mix: tuple[complex, ...], start: int, follows: bool) -> list[Timing]:
        """The present one, and any other that the prefixes suggest."""
        timing, clocks = self._timing, set()
        if not follows or timing.clock or self._frames_followed < _SETTLING_FRAMES:
            before = _CLOCK_FRAMES * self._frame if follows else 0
            count = before + self._frame + self.SEARCHED * (not follows)
            samples = self._track.read(mix, Timing(), int(timing.our_time(start - before)), count)
            if (clock := clock_of(samples, self.OFDM)) is not None:
                clocks.add(clock if abs(clock) > self.CLOCK_BORNE else 0.0)
        clocks |= set() if follows else {0.0}
        others = [c for c in sorted(clocks) if abs(c - timing.clock) > self.CLOCK_BORNE / 2]
        return [timing, *(timing.with_clock(clock, start) for clock in others)]

    def _is_next(self, expected: Any) -> bool:
        return expected.frame.start <= self._searched + self.SEARCHED

    def _can_follow(self, frame: _Sighting, ended: bool) -> bool:
        return self._holds(frame.start + self._frame, ended)

    def _after(self, frame: _Sighting) -> _Sighting:
        self._turn += 1
        return frame._replace(start=frame.start + self._frame)

    def _is_cut_short(self) -> bool:
        return not self._holds(self._frame_end - 2 * self.OFDM.length, ended=False)

    def _search(self, ended: bool, before: _Sighting | None) -> list[Piece] | None:
        if not self._holds((start := self._searched) + self.SEARCHED + self._frame, ended):
            return None
        self._searched += self.SEARCHED
        found = self._find(self._between(start, self.SEARCHED + self._frame + self.OFDM.length))
        if not found:
            return []
        self._turn += 2 * MOST_FRAMES  # it follows on from no earlier frame
        self._frames_followed = 0
        return self._follow(found._replace(start=start + found.start)) or []

    def _find(self, samples: np.ndarray) -> _Sighting | None:
        """A frame that starts in the first SEARCHED of those samples."""
        raise NotImplementedError

    def _between(self, start: int, count: int) -> np.ndarray:
        """Without static crashes."""
        samples = self._track.read(self._mix, self._timing, start, count)
        power = np.convolve(
            arrays.power(samples), np.full(_CRASH_SAMPLES, 1 / _CRASH_SAMPLES), "same"
        )
        if (heard := power[power > 0][:: _CRASH_SAMPLES // 2]).size:
            # A fade or a silence may fill half of them, so the usual power is a high quantile.
            samples[power > _CRASH * np.quantile(heard, 0.75)] = 0
        return samples

    def _take(self, sighting: _Sighting, heard: Heard, figures: dict[str, Any]) -> list[Piece]:
        cells, gains, noise = heard
        matched, snrs = cells * gains.conj(), np.abs(gains) ** 2 / noise
        soft = Soft(
            arrays.to_values((2 * matched / noise).ravel()), np.repeat(snrs, 2).astype(np.float32)
        )
        shown = (matched / (snrs * noise + 1e-30)).ravel()[:: cells.size // _SHOWN_CELLS]
        snr = round(10 * math.log10(snrs.mean() / cell_snr(self.OFDM) + 1e-6), 2)
        self._snr, self._frames_followed = snr, self._frames_followed + 1
        if self._timing.clock:
            figures["clock_ppm"] = figures.get("clock_ppm", 0) + round(1e6 * self._timing.clock)
        frame = Frame(
            self._turn,
            self.GRID.contents(soft),
            {"snr": snr, "bandwidth": BANDWIDTH} | figures,
            shown[:_SHOWN_CELLS].astype(np.complex64),
            self._timing.our_time(sighting.start) / ofdm.RATE,
        )
        self._frame_end = sighting.start + self._frame
        # Samples that were lost in this frame bring the next one forward.
        self._searched = max(self._searched, self._frame_end - self.SEARCHED // 2)
        self._expected, self._placer = Expected(self._after(sighting)), copy.copy(self._placer)
        return self._unless_newer(self._placer.add, frame) or []


def cell_snr(waveform: ofdm.Ofdm) -> float:
    """A cell's Es/N0 over the SNR in 2.5 kHz."""
    return BANDWIDTH / (waveform.subcarriers * waveform.hertz)


def sane(samples: np.ndarray) -> np.ndarray:
    """With silence for whatever is too large or no number."""
    with np.errstate(all="ignore"):
        return np.where(np.abs(samples) < _LARGEST, samples, 0)


def smoothed(values: np.ndarray, width: float) -> np.ndarray:
    """Under a Gaussian window whose standard deviation is that many of them."""
    window = np.exp(-0.5 * (np.arange(1 - values.size, values.size) / width) ** 2)
    sums, weights = (np.convolve(each, window, "valid") for each in (values, np.ones(values.size)))
    return sums / weights

"""From audio to pieces of streams: where and when to look for each frame."""

import copy
import math

import numpy as np

from jscd.arrays import Samples, window_of
from jscd.carriers.base import Listener, Piece
from jscd.carriers.header_code import NewerFrameError
from jscd.carriers.resampler import low_pass
from jscd.carriers.voice import acquisition, estimation, ofdm
from jscd.carriers.voice.acquisition import FRAME, Sighting
from jscd.carriers.voice.frames import MOST_FRAMES, SUBCARRIERS, Contents
from jscd.carriers.voice.ofdm import HERTZ, LENGTH
from jscd.carriers.voice.placing import Frame, FramePlacer

BANDWIDTH = 2500
"""The hertz of noise that an SNR is stated in, as radio amateurs do."""
CELL_SNR = BANDWIDTH / (SUBCARRIERS * HERTZ)
"""A cell's Es/N0 over the SNR in 2.5 kHz."""

_CUTOFF, _SLOPE = 1380, 300  # hertz
_SEARCHED = 48  # symbols at a time
_MARGIN = LENGTH  # samples around a frame
# Set by trial, on the impairments of `python -m benchmarks.voice_limits`.
_LEAST_FOUND, _LEAST_EXPECTED = 14, 5  # strengths
_MOST_MISSES = 3
_LARGEST = 1e15


class VoiceListener(Listener):
    """Each frame is found and estimated on its own. The last only says where to look first."""

    def __init__(self, rate: float) -> None:
        super().__init__(rate)
        self._rate = rate
        self._begin()

    def _begin(self) -> None:
        rate, step = self._rate, self._rate / ofdm.RATE
        self._filter = low_pass(_CUTOFF / rate, 3.3 * rate / _SLOPE, step, math.ceil(256 / step))
        self._taken = self._origin = self._turn = self._misses = 0
        self._held = np.empty(0, np.complex64)
        self._searched = -FRAME // 2  # the first frame may have begun before we did
        self._expected: Sighting | None = None
        self._placer = FramePlacer()

    def _feed(self, samples: np.ndarray) -> list[Piece]:
        with np.errstate(all="ignore"):
            audio = np.real(samples) + np.imag(samples)  # two channels come as I and Q
        cycles = (self._taken + np.arange(audio.size)) * ofdm.MIDDLE % self._rate / self._rate
        self._taken += audio.size
        mixed = np.where(np.abs(audio) < _LARGEST, audio, 0) * np.exp(-2j * np.pi * cycles)
        dropped = min(max(self._searched - FRAME - self._origin, 0), self._held.size)
        self._held = np.concatenate([self._held[dropped:], self._filter.feed(mixed)])
        self._origin += dropped
        return self._steps(0)

    def _idle(self) -> list[Piece]:
        """Goes on as if the audio had ended, but keeps only the steps that gave a whole frame."""
        trial, end = copy.deepcopy(self), self._origin + self._held.size
        pieces = trial._steps(FRAME + (_SEARCHED + 2) * LENGTH, until=end + _MARGIN)
        if pieces:
            vars(self).update(vars(trial))
            self._searched = min(self._searched, end - _MARGIN)
        return pieces

    def _finish(self) -> list[Piece]:
        self._held = np.concatenate([self._held, self._filter.finish()])
        pieces = self._steps(FRAME * 3 // 4 + _SEARCHED * LENGTH)
        self._begin()
        return pieces

    def _steps(self, slack: int, until: float = math.inf) -> list[Piece]:
        """It may do without `slack` samples, and takes no frame that ends after `until`."""
        pieces: list[Piece] = []
        end = self._origin + self._held.size + slack
        while True:
            expected = self._expected
            if expected and expected.start <= self._searched + _SEARCHED * LENGTH:
                if expected.start + FRAME > min(end - _MARGIN, until):
                    return pieces
                pieces += self._follow(expected)
                continue
            if self._searched + FRAME + (_SEARCHED + 1) * LENGTH > end:
                return pieces
            window = self._between(self._searched, FRAME + (_SEARCHED + 1) * LENGTH)
            found = acquisition.find_frame(acquisition.cleaned(window), _SEARCHED)
            found = found._replace(start=self._searched + found.start)
            if found.strength > _LEAST_FOUND and found.start + FRAME > until:
                return pieces
            self._searched += _SEARCHED * LENGTH
            if found.strength > _LEAST_FOUND:
                self._turn += 2 * MOST_FRAMES  # it follows on from no earlier frame
                pieces += self._take(*self._look_at(found))

    def _between(self, start: int, count: int) -> Samples:
        return window_of(self._held, start - self._origin, count)

    def _look_at(self, guess: Sighting) -> tuple[Sighting, np.ndarray]:
        """With the timing and the offset that its own prefixes give, if they are near the guess."""
        samples = acquisition.cleaned(self._between(guess.start - _MARGIN, FRAME + 2 * _MARGIN))
        start, hertz = acquisition.prefix_timing(samples)
        late = (start + LENGTH // 2) % LENGTH - LENGTH // 2
        off = (
            (-hertz if guess.is_mirrored else hertz) - guess.hertz + HERTZ / 2
        ) % HERTZ - HERTZ / 2
        is_near = abs(late) <= ofdm.PREFIX and abs(off) < HERTZ / 6
        local = guess._replace(start=_MARGIN + late * is_near, hertz=guess.hertz + off * is_near)
        cells = acquisition.cells_of(samples, local)
        start = guess.start + late * is_near
        return local._replace(start=start, strength=acquisition.strength_of(cells)), cells

    def _follow(self, expected: Sighting) -> list[Piece]:
        self._turn += 1
        sighting, cells = self._look_at(expected)
        if sighting.strength > _LEAST_EXPECTED:
            return self._take(sighting, cells)
        self._misses += 1
        later = expected._replace(start=expected.start + FRAME)
        self._expected = later if self._misses <= _MOST_MISSES else None
        return []

    def _take(self, sighting: Sighting, cells: np.ndarray) -> list[Piece]:
        heard = estimation.estimate(cells)
        hertz = float(sighting.hertz + heard.hertz)
        self._expected = sighting._replace(start=sighting.start + FRAME, hertz=hertz)
        self._misses = 0
        # Samples that were lost in this frame bring the next one forward.
        self._searched = max(self._searched, sighting.start + FRAME - _SEARCHED * LENGTH // 2)
        signal = {
            "snr": round(10 * math.log10(heard.snr / CELL_SNR + 1e-6), 2),
            "bandwidth": BANDWIDTH,
            "offset_hz": round(-hertz if sighting.is_mirrored else hertz, 1),
            "swapped": sighting.is_mirrored,
        }
        try:
            return self._placer.add(
                Frame(self._turn, Contents.of(heard.soft), signal, heard.constellation)
            )
        except NewerFrameError as newer:
            self.pass_over(str(newer))
            return []

"""From audio to pieces of streams: where and when to look for each frame."""

import copy
import math

import numpy as np

from jscd.arrays import Samples, window_of
from jscd.carriers.listener import Expected, Listener
from jscd.carriers.piece import Piece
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
_LARGEST = 1e15


class VoiceListener(Listener[Sighting]):
    """Each frame is found and estimated on its own. The last only says where to look first."""

    MOST_MISSES = 3

    def __init__(self, rate: float) -> None:
        self._rate = rate
        super().__init__(rate)

    def _begin(self) -> None:
        rate, step = self._rate, self._rate / ofdm.RATE
        self._filter = low_pass(_CUTOFF / rate, 3.3 * rate / _SLOPE, step, math.ceil(256 / step))
        self._taken = self._origin = self._turn = self._frame_end = 0
        self._held = np.empty(0, np.complex64)
        self._searched = -FRAME // 2  # the first frame may have begun before we did
        self._placer = FramePlacer()

    def _hold(self, samples: np.ndarray) -> None:
        with np.errstate(all="ignore"):
            audio = np.real(samples) + np.imag(samples)  # two channels come as I and Q
        cycles = (self._taken + np.arange(audio.size)) * ofdm.MIDDLE % self._rate / self._rate
        self._taken += audio.size
        mixed = np.where(np.abs(audio) < _LARGEST, audio, 0) * np.exp(-2j * np.pi * cycles)
        dropped = min(max(self._searched - FRAME - self._origin, 0), self._held.size)
        self._held = np.concatenate([self._held[dropped:], self._filter.feed(mixed)])
        self._origin += dropped

    def _hold_tail(self) -> None:
        self._held = np.concatenate([self._held, self._filter.finish()])

    def _holds(self, until: int, ended: bool) -> bool:
        slack = FRAME * 3 // 4 + _SEARCHED * LENGTH if ended else 0
        return until <= self._origin + self._held.size + slack

    def _is_next(self, expected: Expected[Sighting]) -> bool:
        return expected.frame.start <= self._searched + _SEARCHED * LENGTH

    def _can_follow(self, frame: Sighting, ended: bool) -> bool:
        return self._holds(frame.start + FRAME + _MARGIN, ended)

    def _after(self, frame: Sighting) -> Sighting:
        return frame._replace(start=frame.start + FRAME)

    def _is_cut_short(self) -> bool:
        return not self._holds(self._frame_end - _MARGIN, ended=False)

    def _search(self, ended: bool, before: Sighting | None) -> list[Piece] | None:
        start, length = self._searched, FRAME + (_SEARCHED + 1) * LENGTH
        if not self._holds(start + length, ended):
            return None
        found = acquisition.find_frame(acquisition.cleaned(self._between(start, length)), _SEARCHED)
        self._searched += _SEARCHED * LENGTH
        if found.strength <= _LEAST_FOUND:
            return []
        self._turn += 2 * MOST_FRAMES  # it follows on from no earlier frame
        return self._take(*self._look_at(found._replace(start=start + found.start)))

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

    def _follow(self, frame: Sighting) -> list[Piece] | None:
        self._turn += 1
        sighting, cells = self._look_at(frame)
        return self._take(sighting, cells) if sighting.strength > _LEAST_EXPECTED else None

    def _take(self, sighting: Sighting, cells: np.ndarray) -> list[Piece]:
        heard = estimation.estimate(cells)
        hertz = float(sighting.hertz + heard.hertz)
        self._expected = Expected(self._after(sighting._replace(hertz=hertz)))
        self._frame_end = sighting.start + FRAME
        # Samples that were lost in this frame bring the next one forward.
        self._searched = max(self._searched, sighting.start + FRAME - _SEARCHED * LENGTH // 2)
        signal = {
            "snr": round(10 * math.log10(heard.snr / CELL_SNR + 1e-6), 2),
            "bandwidth": BANDWIDTH,
            "offset_hz": round(-hertz if sighting.is_mirrored else hertz, 1),
            "swapped": sighting.is_mirrored,
        }
        frame = Frame(self._turn, Contents.of(heard.soft), signal, heard.constellation)
        self._placer = copy.copy(self._placer)
        return self._unless_newer(self._placer.add, frame) or []

"""From the samples around a voice frame to its cells."""

import numpy as np

from jscd.carriers.piece import Piece
from jscd.carriers.sound.listener import SoundListener
from jscd.carriers.voice import acquisition, estimation, frames
from jscd.carriers.voice.acquisition import FRAME, HERTZ, LENGTH, PREFIX, Sighting

_SEARCHED_SYMBOLS = 48
# Set by trial, on the impairments of `python -m benchmarks.voice_limits`.
_LEAST_FOUND, _LEAST_EXPECTED = 14, 5  # strengths


class VoiceListener(SoundListener[Sighting]):
    """It finds the mistuning, and whether the sound is mirrored."""

    OFDM, GRID = frames.OFDM, frames.GRID
    SEARCHED = _SEARCHED_SYMBOLS * LENGTH
    CLOCK_BORNE = 4e-4

    def _find(self, samples: np.ndarray) -> Sighting | None:
        found = acquisition.find_frame(acquisition.without_tones(samples), _SEARCHED_SYMBOLS)
        return found if found.strength > _LEAST_FOUND else None

    def _follow(self, frame: Sighting) -> list[Piece] | None:
        """With the timing and the offset that its own prefixes give, if they are near the guess."""
        samples = acquisition.without_tones(self._between(frame.start - LENGTH, FRAME + 2 * LENGTH))
        start, hertz = acquisition.prefix_timing(samples)
        late = (start + LENGTH // 2) % LENGTH - LENGTH // 2
        off = (
            (-hertz if frame.is_mirrored else hertz) - frame.hertz + HERTZ / 2
        ) % HERTZ - HERTZ / 2
        is_near = abs(late) <= PREFIX and abs(off) < HERTZ / 6
        local = frame._replace(start=LENGTH + late * is_near, hertz=frame.hertz + off * is_near)
        cells = acquisition.cells_of(samples, local)
        if acquisition.strength_of(cells) <= _LEAST_EXPECTED:
            return None
        heard, left = estimation.estimate(cells)
        found = local._replace(start=frame.start + late * is_near, hertz=float(local.hertz + left))
        offset = self._offset(-found.hertz if found.is_mirrored else found.hertz)
        return self._take(
            found, heard, {"offset_hz": round(offset, 1), "swapped": found.is_mirrored}
        )

    def _offset(self, mistuning: float) -> float:
        """What its status tells as the signal's place, in hertz."""
        return mistuning

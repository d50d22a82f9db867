"""From the samples around a room frame to its cells."""

import numpy as np

from jscd.carriers.piece import Piece
from jscd.carriers.room import acquisition, estimation, frames
from jscd.carriers.room.acquisition import Sighting
from jscd.carriers.sound.listener import SoundListener

_SEARCHED_SYMBOLS = 8
# Set by trial, on the rooms of `python -m benchmarks.rooms`.
_LEAST_FOUND, _LEAST_EXPECTED = 14, 7  # strengths


class RoomListener(SoundListener[Sighting]):
    """It finds how much the two sound cards' clocks still differ."""

    OFDM, GRID = frames.OFDM, frames.GRID
    SEARCHED = _SEARCHED_SYMBOLS * OFDM.length
    CLOCK_BORNE = 1e-3

    def _find(self, samples: np.ndarray) -> Sighting | None:
        found = acquisition.find_frame(
            samples, acquisition.prefix_timing(samples), _SEARCHED_SYMBOLS
        )
        return found if found.strength > _LEAST_FOUND else None

    def _follow(self, frame: Sighting) -> list[Piece] | None:
        margin = self.OFDM.length
        samples = self._between(frame.start - margin, self._frame + 2 * margin)
        _, clock, strength = acquisition.find_frame(samples, margin, 1)
        if strength <= _LEAST_EXPECTED:
            return None
        late = estimation.best_delay(acquisition.cells_of(samples, margin, clock))
        heard = estimation.estimate(acquisition.cells_of(samples, margin + late, clock))
        found = Sighting(frame.start + late, clock, strength)
        return self._take(found, heard, {"clock_ppm": round(1e6 * clock)})

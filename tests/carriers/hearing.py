"""What the tests of the waveforms of sound share."""

import numpy as np
from benchmarks.air import noise
from benchmarks.sound import RATE


class Waveform:
    """A pass of nearly three frames of that carrier."""

    def __init__(self, kind, grid):
        self._kind, self._room, self._sounds = kind, grid.room, {}
        self.sent = noise(3 * grid.room // 2 - 77, np.random.default_rng(0))

    def audio(self, rate=RATE):
        if rate not in self._sounds:
            self._sounds[rate] = np.concatenate(list(self._kind(rate=rate).send(self.sent)))
        return self._sounds[rate]

    def pieces_of(self, *parts, rate=RATE, pausing=False):
        listener, pieces = self._kind(rate=rate).listener(), []
        for part in parts:
            pieces += listener.feed(part) + (listener.idle() if pausing else [])
        return pieces + listener.finish()

    def places(self, pieces):
        return [piece.offset // self._room for piece in pieces]

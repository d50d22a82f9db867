"""Where in the band a signal of our width may be, from the spectrum alone.

A candidate is a flat top, one symbol rate wide, that stands above the floor beside it. One side is
enough, since a stronger neighbour may hide the other. The chirps then confirm it or not.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jscd.carriers.band import Band

_BINS = 32  # a symbol rate
_ROW = 1024  # half symbols that one row of spectra is averaged over
_ROWS = 20
_SHORT_SPANS = (slice(0, 8), slice(6, 14), slice(12, 20))
_TOP, _TONE = 10, 3  # bins on either side of the middle: of the flat top, and of a narrow carrier
_FAR, _NEAR = range(21, 32), range(21, 25)
# The bins of the floor, and the standard deviation of the top's height over them on white noise.
_FLOORS = (
    ([*_FAR, *(-n for n in _FAR)], 0.04),
    ([*_FAR], 0.05),
    ([-n for n in _FAR], 0.05),
    ([*_NEAR, *(-n for n in _NEAR)], 0.06),
)
_LEAST_DEVIATIONS = 3.6
_SAME_SIGNAL = 9  # bins
# Of a core: what a channel costs to cut and to search, and what all of them may take.
_SECONDS_A_SAMPLE, _SECONDS_A_SYMBOL, _SHARE_OF_A_CORE = 6e-9, 3.5e-7, 0.5


class Survey:
    """Remembers what it has offered, so that in a crowded band every signal gets its turn."""

    def __init__(self, band: Band, symbol_rate: float) -> None:
        self._band = band
        cost = symbol_rate * (band.sps * _SECONDS_A_SAMPLE + _SECONDS_A_SYMBOL)
        self._most_tried = min(max(round(_SHARE_OF_A_CORE / cost), 4), 40)
        fast = (base << shift for base in (2, 3) for shift in range(16))
        self._size = min(size for size in fast if size >= _BINS * band.sps)
        self._taper = np.hanning(self._size + 2)[1:-1].astype(np.float32)
        self._count = round(_BINS * band.sps)
        self._rows: dict[int, np.ndarray] = {}
        self._last_offered: dict[int, int] = {}

    def candidates(
        self, start: int, span: tuple[float, float] = (-math.inf, math.inf)
    ) -> list[float]:
        """The frequencies within `span` at which a frame may begin in the window from `start`."""
        first = max(start // _ROW, 0)
        self._rows = {number: row for number, row in self._rows.items() if number >= first}
        rows = np.array([self._row(number) for number in range(first, first + _ROWS)])
        # The median is deaf to other senders' bursts, and the means hear a short pass.
        spectra = [np.sort(rows, axis=0)[_ROWS // 2], *(rows[s].mean(axis=0) for s in _SHORT_SPANS)]
        scores, found = _scores(np.array(spectra)), []
        while scores[best := int(scores.argmax())] > _LEAST_DEVIATIONS:
            scores.put(range(best - _SAME_SIGNAL, best + _SAME_SIGNAL + 1), 0, "wrap")
            cycles = (best / self._count + 0.5) % 1 - 0.5
            found.append(self._band.middle + cycles * self._band.sps)
        found = [frequency for frequency in found if span[0] <= frequency <= span[1]]
        found.sort(key=lambda frequency: self._last_offered.get(round(2 * frequency), -1))
        self._last_offered |= {
            round(2 * frequency): first for frequency in found[: self._most_tried]
        }
        return found[: self._most_tried]

    def _row(self, number: int) -> np.ndarray:
        if number in self._rows:
            return self._rows[number]
        length = _ROW * self._band.sps / 2
        samples = self._band.samples(int(number * length), int(length))
        parts = samples[: samples.size // self._size * self._size].reshape(-1, self._size)
        spectra = np.fft.fft(parts * self._taper).view(float)
        power = np.einsum("ij,ij->j", spectra, spectra).reshape(-1, 2).sum(axis=1)
        edges = np.linspace(0, self._size, self._count + 1)
        row = np.diff(np.interp(edges, np.arange(self._size + 1), np.append(0, power.cumsum())))
        if samples.size == int(length):
            self._rows[number] = row
        return row


def _scores(spectra: np.ndarray) -> np.ndarray:
    """How many standard deviations a top stands above a floor, in the bins where that peaks."""
    count, reach = spectra.shape[1], _FAR[-1]
    # Rounding errors far under the strongest signal must not pass for signals of their own.
    levels = np.log(spectra + 1e-7 * spectra.max(axis=1, keepdims=True) + 1e-300)
    around = np.pad(levels, ((0, 0), (reach, reach)), "wrap")
    views = sliding_window_view(around, 2 * _TONE + 1, axis=1)
    toneless = np.sort(views, axis=2)[..., _TONE]

    def mean(values: np.ndarray, shifts: list[int]) -> np.ndarray:
        return np.mean([values[:, reach + shift :][:, :count] for shift in shifts], axis=0)

    top = mean(toneless, [shift - _TONE for shift in range(-_TOP, _TOP + 1)])
    heights = np.array([(top - mean(around, bins)) / deviation for bins, deviation in _FLOORS])
    nearby = np.max([np.roll(heights, shift, 2) for shift in (-4, -2, -1, 1, 2, 4)], axis=0)
    return np.where(heights >= nearby, heights, 0).max(axis=(0, 1))

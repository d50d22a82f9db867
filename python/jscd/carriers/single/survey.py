"""Where in the band a signal of our width may be, from the spectrum alone.

A candidate is a flat top, one symbol rate wide, that stands above the floor beside it. One side is
enough, since a stronger neighbour may hide the other. The chirps then confirm it or not.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jscd.carriers.band import Band

_BINS = 32  # a symbol rate
_ROW = 1024  # half symbols that one row of spectra is averaged over
_ROWS = 20
_SHORT, _SHORT_STARTS = 8, (0, 6, 12)  # rows
_TOP, _TONE = 10, 3  # bins on either side of the middle: of the flat top, and of a narrow carrier
_FLOOR, _NEAR, _FAR = 21, 24, 31  # bins from the middle: where the floor starts, and its ends
# Of the top's height on white noise: over both far floors, the left, the right, and both near ones.
_DEVIATIONS = np.array([0.04, 0.05, 0.05, 0.06])
_PEAK = 4  # bins on either side that a peak must top
# Set by trial, on the impairments of `python -m benchmarks.modem_limits`.
_LEAST_DEVIATIONS, _FLAT_DEVIATIONS = 3.6, 2.3  # a signal at -7 dB has 4.5
_SAME_CHANNEL = 0.1  # symbol rates
_SAME_SIGNAL = 9  # bins
# Of a core: what a channel costs to cut and to search, and what all of them may take. The
# costs are rough, and differ from one processor to the next.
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
        self._edges = np.linspace(0, self._size, self._count + 1)
        self._rows: dict[int, np.ndarray] = {}
        self._last_offered: dict[int, int] = {}

    def channels(self, start: int, known: Sequence[float], reach: float) -> list[float]:
        """The frequencies at which a frame may begin in the window from `start`.

        They lie within `reach` of the `known` ones. Those lead, unless the band is flat there.
        """
        first = max(start // _ROW, 0)
        if not (rows := self._rows_from(first)).size:
            return list(known[:1])
        # The median is deaf to other senders' bursts, and the means hear a short pass.
        spans = [rows[max(min(row, len(rows) - _SHORT), 0) :][:_SHORT] for row in _SHORT_STARTS]
        spectra = [np.sort(rows, axis=0)[len(rows) // 2], *(span.mean(axis=0) for span in spans)]
        heights = _heights(np.array([self._in_bins(spectrum) for spectrum in spectra]))
        peaks = self._peaks(heights * math.sqrt(min(len(rows) / _SHORT, 1)))
        found = [peak for peak in peaks if min(known) - reach <= peak <= max(known) + reach]
        found.sort(key=lambda frequency: self._last_offered.get(round(2 * frequency), -1))
        self._last_offered |= {round(2 * each): first for each in found[: self._most_tried]}
        is_sure = not peaks and len(rows) == _ROWS
        known = [each for each in known if not (is_sure and self._is_flat(heights, each))]
        channels: list[float] = []
        for frequency in *known, *found[: self._most_tried]:
            if all(abs(frequency - other) > _SAME_CHANNEL for other in channels):
                channels.append(frequency)
        return channels

    def _peaks(self, heights: np.ndarray) -> list[float]:
        """The highest first."""
        views = (heights[..., shift:][..., : self._count] for shift in range(2 * _PEAK + 1))
        nearby, found = functools.reduce(np.maximum, views), []
        scores = np.where(heights[..., _PEAK:-_PEAK] == nearby, nearby, 0).max(axis=(0, 1))
        while scores[best := int(scores.argmax())] > _LEAST_DEVIATIONS:
            scores.put(range(best - _SAME_SIGNAL, best + _SAME_SIGNAL + 1), 0, "wrap")
            cycles = (best / self._count + 0.5) % 1 - 0.5
            found.append(self._band.middle + cycles * self._band.sps)
        return found

    def _is_flat(self, heights: np.ndarray, frequency: float) -> bool:
        middle = round((frequency - self._band.middle) / self._band.sps * self._count)
        bins = np.arange(middle - _SAME_SIGNAL, middle + _SAME_SIGNAL + 1) % self._count
        return bool(np.abs(heights[0][:, bins + _PEAK]).max() < _FLAT_DEVIATIONS)

    def _rows_from(self, first: int) -> np.ndarray:
        """The power spectra of those rows that have come whole."""
        length, numbers = _ROW * self._band.sps / 2, range(first, first + _ROWS)
        used = int(length) // self._size * self._size
        for number in numbers - self._rows.keys():
            if (samples := self._band.samples(int(number * length), used)).size == used:
                spectra = np.fft.fft(samples.reshape(-1, self._size) * self._taper)
                parts = spectra.astype(complex, copy=False).view(float)  # numpy 2 keeps complex64
                squares = np.einsum("ij,ij->j", parts, parts)
                self._rows[number] = squares[::2] + squares[1::2]
        self._rows = {number: self._rows[number] for number in numbers if number in self._rows}
        return np.array(list(self._rows.values()))

    def _in_bins(self, power: np.ndarray) -> np.ndarray:
        sums = np.append(0, power.cumsum())
        return np.diff(np.interp(self._edges, np.arange(sums.size), sums))


def _heights(spectra: np.ndarray) -> np.ndarray:
    """How many standard deviations a top stands above the floor: by floor, spectrum and bin, with
    _PEAK more bins at either end."""
    count, reach = spectra.shape[1], _FAR + _PEAK + 1
    # Rounding errors far under the strongest signal must not pass for signals of their own.
    levels = np.log(spectra + 1e-7 * spectra.max(axis=1, keepdims=True) + 1e-300)
    around = levels.take(range(-reach - _TONE, count + reach + _TONE), axis=1, mode="wrap")
    toneless = np.sort(sliding_window_view(around, 2 * _TONE + 1, axis=1), axis=2)[..., _TONE]
    top_sums, floor_sums = toneless.cumsum(axis=1), around[:, _TONE:].cumsum(axis=1)

    def mean(sums: np.ndarray, first: int, last: int) -> np.ndarray:
        below, upto = (sums[:, _FAR + 1 + n :][:, : count + 2 * _PEAK] for n in (first - 1, last))
        return (upto - below) / (last - first + 1)

    left, right = mean(floor_sums, -_FAR, -_FLOOR), mean(floor_sums, _FLOOR, _FAR)
    near = mean(floor_sums, -_NEAR, -_FLOOR) + mean(floor_sums, _FLOOR, _NEAR)
    floors = np.array([(left + right) / 2, left, right, near / 2])
    return (mean(top_sums, -_TOP, _TOP) - floors) / _DEVIATIONS[:, None, None]

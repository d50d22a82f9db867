"""From a band of samples to pieces of streams: where and when to look for each frame."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from jscd.arrays import Floats, Samples, fit
from jscd.carriers.band import Band
from jscd.carriers.listener import Expected, Listener
from jscd.carriers.piece import Piece
from jscd.carriers.single import frames
from jscd.carriers.single.acquisition import EDGE, WINDOW, Sighting
from jscd.carriers.single.cleaning import clean
from jscd.carriers.single.estimation import BLOCK, FrameWindow, Heard, Sync
from jscd.carriers.single.frames import FrameHeader
from jscd.carriers.single.survey import Survey
from jscd.carriers.single.waveform import LINEAR, Waveform
from jscd.channels import Soft
from jscd.schemes.budget import SYMBOL_RATE

# Times are in half symbols, as a channel's samples are.
_LEAD = 64  # before a frame, for the matched filter
_TAIL = 64  # after a window, for the channel's filter
_SAME_PLACE = 8
_UNNOTICED_LOSS = 1024  # lost samples this near a frame's end may not show in it
_AROUND_OFFSET = 0.75
_SHOWN_SYMBOLS = 256


@dataclass(frozen=True)
class _Guess:
    start: float
    frequency: float
    """In symbol rates as the samples have it, as the drift is."""
    swapped: bool
    clock: float = 0.0
    drift: float = 0.0

    def later(self, symbols: int) -> "_Guess":
        start = self.start + 2 * symbols * (1 + self.clock)
        frequency = self.frequency + self.drift * symbols
        return _Guess(start, frequency, self.swapped, self.clock, self.drift)


class _Next(NamedTuple):
    guess: _Guess
    header: FrameHeader | None
    """None for the first frame of a pass."""

    def following(self, header: FrameHeader) -> "_Next":
        following = header.following()
        return _Next(self.guess.later(header.length + (not following) * frames.GUARD), following)


class _Cut:
    """The channel around a guess, which has a time and a frequency of its own."""

    def __init__(self, band: Band, waveform: Waveform, guess: _Guess) -> None:
        self._origin, self._sign = int(guess.start) - _LEAD, -1 if guess.swapped else 1
        self._centre = guess.later(frames.FRAME // 2).frequency
        samples, _ = clean(band.channel(self._origin, WINDOW, self._centre))
        sync = Sync(
            (guess.start - self._origin) / 2,
            guess.clock,
            self._sign * (guess.frequency - self._centre),
            self._sign * guess.drift,
        )
        self.frame = FrameWindow(samples.conj() if guess.swapped else samples, sync, waveform)

    def guess_of(self, sync: Sync) -> _Guess:
        frequency, drift = self._centre + self._sign * sync.frequency, self._sign * sync.drift
        return _Guess(self._origin + 2 * sync.start, frequency, self._sign < 0, sync.clock, drift)


class Demodulator(Listener[_Next]):
    """Each frame is found and estimated on its own. The one before only says where to look first,
    which carries the receiver through a fade that swallows a preamble.

    It searches a band of up to 512 symbol rates. Given an `offset` in hertz, it searches only
    around there and around where it last heard a frame.
    """

    MOST_MISSES = 4

    def __init__(
        self,
        sps: float,
        symbol_rate: float = SYMBOL_RATE.default,
        offset: float | None = None,
        waveform: Waveform = LINEAR,
    ) -> None:
        self._sps, self._symbol_rate, self._waveform = sps, symbol_rate, waveform
        self._home, self._stays = (offset or 0) / symbol_rate, offset is not None
        super().__init__(sps * symbol_rate)

    def _begin(self) -> None:
        self._band = Band(self._sps, self._home)
        self._survey = Survey(self._band, self._symbol_rate)
        self._searched, self._frame_end, self._last_heard_at = -_SAME_PLACE, 0.0, self._home
        self._previous: tuple[FrameHeader, Floats] | None = None

    def _hold(self, samples: Samples) -> None:
        self._band.forget(self._searched - WINDOW - EDGE)
        self._band.add(samples)

    def _is_next(self, expected: Expected[_Next]) -> bool:
        return not expected.misses or expected.frame.guess.start <= self._searched + 2 * _SAME_PLACE

    def _can_follow(self, frame: _Next, ended: bool) -> bool:
        return frame.guess.start + (frames.HEAD if ended else WINDOW + _TAIL) <= self._band.end

    def _follow(self, frame: _Next) -> list[Piece] | None:
        cut = _Cut(self._band, self._waveform, frame.guess)
        if header := self._unless_newer(cut.frame.header_where_expected, frame.header):
            return [self._take(cut, header, cut.frame.read(header, is_tracked=True))]
        return None

    def _after(self, frame: _Next) -> _Next | None:
        return frame.following(frame.header) if frame.header and frame.header.following() else None

    def _give_up(self, frame: _Next) -> list[Piece]:
        if not (header := frame.header):
            return []
        return [Piece(Soft.erased(0), header.fingerprint, header.total, 0, ends_pass=True)]

    def _is_cut_short(self) -> bool:
        return self._frame_end > self._band.end

    def _search(self, ended: bool, before: _Next | None) -> list[Piece] | None:
        if self._searched + (frames.HEAD if ended else 2 * WINDOW) > self._band.end:
            return None
        limit = before.guess.start - _SAME_PLACE if before else math.inf
        origin = self._searched - EDGE
        until = int(min(origin + WINDOW - EDGE, limit))
        for time, sighting in self._sightings(origin):
            if sighting.start < self._searched - 1 or time > until + 1:
                continue
            cut = _Cut(self._band, self._waveform, _Guess(*sighting[:3]))
            if header := self._unless_newer(cut.frame.header_after_opening):
                heard = cut.frame.read(header, is_tracked=False)
                earlier = self._end_of_frame_before(header, cut.guess_of(heard.first))
                return [*earlier, self._take(cut, header, heard)]
        self._searched = until
        return []

    def _sightings(self, origin: int) -> list[tuple[float, Sighting]]:
        """In order of time. A signal and its images share one time, and the strongest leads."""
        reach = _AROUND_OFFSET if self._stays else math.inf
        channels = self._survey.channels(origin, (self._home, self._last_heard_at), reach)
        sightings = [
            found._replace(start=origin + found.start, frequency=frequency + found.frequency)
            for frequency in channels
            for found in self._waveform.find_frames(self._band.channel(origin, WINDOW, frequency))
        ]
        starts = [sighting.start for sighting in sightings]
        timed = [(min(t for t in starts if t > s.start - frames.CHIRP), s) for s in sightings]
        return sorted(timed, key=lambda pair: (pair[0], -pair[1].power))

    def _end_of_frame_before(self, header: FrameHeader, guess: _Guess) -> list[Piece]:
        """A frame that had to be searched for follows a break, and only its header can say which
        frame the symbols since that break belong to."""
        if not (before := header.preceding()):
            return []
        earlier = guess.later(-frames.FRAME)
        if not (heard := _Cut(self._band, self._waveform, earlier).frame.read_backwards(before)):
            return []
        is_new = np.ones(heard.snrs.size, bool)
        if self._previous and self._previous[0] == before:
            is_new = heard.snrs > 2 * self._previous[1]
        if not (heard.snrs * is_new).any():
            return []
        soft = frames.read_data(
            before, heard.weighted * np.repeat(is_new, BLOCK), heard.usable * is_new
        )
        return [Piece(soft, before.fingerprint, before.total, before.offset)]

    def _take(self, cut: _Cut, header: FrameHeader, heard: Heard) -> Piece:
        guess, span = cut.guess_of(heard.last), heard.span
        at_end = guess.later(header.length)
        good_until = max(
            guess.later(BLOCK * span.stop).start - _UNNOTICED_LOSS, guess.start + EDGE / 2
        )
        self._searched, self._frame_end = max(int(good_until), self._searched + 1), at_end.start
        self._last_heard_at, self._previous = at_end.frequency, (header, heard.snrs)
        later, following = _Next(guess, header).following(header)
        # One frame says little of a small drift, so half of that is carried over.
        drift = later.drift - min(max(later.drift / 2, -5e-8), 5e-8)
        self._expected = Expected(_Next(replace(later, drift=drift), following))
        signal = {
            "snr": round(10 * math.log10(heard.snr), 2),
            "carrier_offset": round(-at_end.frequency if guess.swapped else at_end.frequency, 5),
            "offset_hz": round(at_end.frequency * self._symbol_rate, 1),
            "clock_ppm": round(-1e6 * guess.clock),
            "swapped": guess.swapped,
        }
        places = header.places
        shown = places[: places.searchsorted(span.stop * BLOCK)][-_SHOWN_SYMBOLS:]
        return Piece(
            frames.read_data(header, heard.weighted, heard.usable),
            header.fingerprint,
            header.total,
            header.offset,
            not following,
            signal,
            fit(
                heard.weighted[shown] / (4 * heard.usable[shown // BLOCK] + np.float32(1e-9)),
                _SHOWN_SYMBOLS,
            ),
            guess.start / 2 / self._symbol_rate,
        )

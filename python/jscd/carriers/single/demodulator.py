"""From a band of samples to pieces of streams: where and when to look for each frame."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from jscd.arrays import Floats, Samples, fit
from jscd.carriers.band import Band
from jscd.carriers.base import Listener, Piece
from jscd.carriers.header_code import NewerFrameError
from jscd.carriers.single import frames
from jscd.carriers.single.acquisition import EDGE, WINDOW, Sighting, find_frames
from jscd.carriers.single.cleaning import clean
from jscd.carriers.single.estimation import BLOCK, FrameWindow, Heard, Sync
from jscd.carriers.single.frames import FrameHeader
from jscd.carriers.single.survey import Survey
from jscd.channels import Soft
from jscd.schemes.budget import USUAL_SYMBOL_RATE

# Times are in half symbols, as a channel's samples are.
_LEAD = 64  # before a frame, for the matched filter
_TAIL = 64  # after a window, for the channel's filter
_SAME_PLACE = 8
_UNNOTICED_LOSS = 1024  # lost samples this near a frame's end may not show in it
_MOST_MISSES = 4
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
        return replace(self, start=start, frequency=self.frequency + self.drift * symbols)


@dataclass(frozen=True)
class _Expected:
    guess: _Guess
    header: FrameHeader | None
    misses: int = 0


class _Cut:
    """The channel around a guess, which has a time and a frequency of its own."""

    def __init__(self, band: Band, guess: _Guess) -> None:
        self._origin, self._sign = int(guess.start) - _LEAD, -1 if guess.swapped else 1
        self._centre = guess.later(frames.FRAME // 2).frequency
        samples, _ = clean(band.channel(self._origin, WINDOW, self._centre))
        sync = Sync(
            (guess.start - self._origin) / 2,
            guess.clock,
            self._sign * (guess.frequency - self._centre),
            self._sign * guess.drift,
        )
        self.frame = FrameWindow(samples.conj() if guess.swapped else samples, sync)

    def guess_of(self, sync: Sync) -> _Guess:
        frequency, drift = self._centre + self._sign * sync.frequency, self._sign * sync.drift
        return _Guess(self._origin + 2 * sync.start, frequency, self._sign < 0, sync.clock, drift)


class Demodulator(Listener):
    """Each frame is found and estimated on its own. The one before only says where to look first,
    which carries the receiver through a fade that swallows a preamble.

    It searches a band of up to 512 symbol rates. Given an `offset` in hertz, it searches only
    around there and around where it last heard a frame.
    """

    def __init__(
        self, sps: float, symbol_rate: float = USUAL_SYMBOL_RATE, offset: float | None = None
    ) -> None:
        super().__init__(sps * symbol_rate)
        self._sps, self._symbol_rate = sps, symbol_rate
        self._home, self._stays = (offset or 0) / symbol_rate, offset is not None
        self._begin()

    def _begin(self) -> None:
        self._band = Band(self._sps, self._home)
        self._survey = Survey(self._band, self._symbol_rate)
        self._searched, self._frame_end, self._last_heard_at = -_SAME_PLACE, 0.0, self._home
        self._expected: _Expected | None = None
        self._previous: tuple[FrameHeader, Floats] | None = None

    def _feed(self, samples: Samples) -> list[Piece]:
        self._band.add(samples)
        pieces = []
        while (found := self._step(ended=False)) is not None:
            pieces += found
            self._band.forget(self._searched - WINDOW - EDGE)
        return pieces

    def _idle(self) -> list[Piece]:
        """Goes on as if the samples had ended, but keeps only the steps that gave a whole frame."""
        trial, pieces = copy.copy(self), []
        while (found := trial._step(ended=True)) is not None and trial._frame_end <= self._band.end:
            if any(piece.soft.size for piece in found):
                pieces += found
                vars(self).update(vars(trial))
        return pieces

    def _finish(self) -> list[Piece]:
        pieces = [piece for found in iter(lambda: self._step(ended=True), None) for piece in found]
        self._begin()
        return pieces

    def _step(self, ended: bool) -> list[Piece] | None:
        """Looks in one place. None if that needs more samples."""
        expected, end = self._expected, self._band.end
        if expected and (
            not expected.misses or expected.guess.start <= self._searched + 2 * _SAME_PLACE
        ):
            if expected.guess.start + (frames.HEAD if ended else WINDOW + _TAIL) <= end:
                return self._follow(expected)
            if not ended:
                return None
            expected = None  # lost samples may have brought the last frame forward
        if self._searched + (frames.HEAD if ended else 2 * WINDOW) > end:
            return None
        return self._search(expected.guess.start - _SAME_PLACE if expected else math.inf)

    def _follow(self, expected: _Expected) -> list[Piece]:
        self._expected, cut = None, _Cut(self._band, expected.guess)
        if header := self._unless_newer(cut.frame.header_where_expected, expected.header):
            return [self._take(cut, header, cut.frame.read(header, is_tracked=True))]
        if not (header := expected.header):
            return []
        if expected.misses < _MOST_MISSES and header.following():
            self._expect(expected.guess, header, expected.misses + 1)
            return []
        return [Piece(Soft.erased(0), header.fingerprint, header.total, 0, ends_pass=True)]

    def _search(self, limit: float) -> list[Piece]:
        origin = self._searched - EDGE
        until = int(min(origin + WINDOW - EDGE, limit))
        for time, sighting in self._sightings(origin):
            if sighting.start < self._searched - 1 or time > until + 1:
                continue
            cut = _Cut(self._band, _Guess(*sighting[:3]))
            if header := self._unless_newer(cut.frame.header_after_chirps):
                heard = cut.frame.read(header, is_tracked=False)
                before = self._end_of_frame_before(header, cut.guess_of(heard.first))
                return [*before, self._take(cut, header, heard)]
        self._searched = until
        return []

    def _unless_newer(
        self, read: Callable[..., FrameHeader | None], *given: object
    ) -> FrameHeader | None:
        try:
            return read(*given)
        except NewerFrameError as error:
            self.pass_over(str(error))
            return None

    def _sightings(self, origin: int) -> list[tuple[float, Sighting]]:
        """In order of time. A signal and its images share one time, and the strongest leads."""
        reach = _AROUND_OFFSET if self._stays else math.inf
        channels = self._survey.channels(origin, (self._home, self._last_heard_at), reach)
        sightings = [
            found._replace(start=origin + found.start, frequency=frequency + found.frequency)
            for frequency in channels
            for found in find_frames(self._band.channel(origin, WINDOW, frequency))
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
        if not (heard := _Cut(self._band, earlier).frame.read_backwards(before)):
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
        self._expect(guess, header, 0)
        signal = {
            "snr": round(10 * math.log10(heard.snr), 2),
            "carrier_offset": round(-at_end.frequency if guess.swapped else at_end.frequency, 5),
            "offset_hz": round(at_end.frequency * self._symbol_rate, 1),
            "clock_ppm": round(-1e6 * guess.clock),
            "swapped": guess.swapped,
        }
        shown = header.places[header.places < span.stop * BLOCK][-_SHOWN_SYMBOLS:]
        return Piece(
            frames.read_data(header, heard.weighted, heard.usable),
            header.fingerprint,
            header.total,
            header.offset,
            not header.following(),
            signal,
            fit(
                heard.weighted[shown] / (4 * heard.usable[shown // BLOCK] + np.float32(1e-9)),
                _SHOWN_SYMBOLS,
            ),
        )

    def _expect(self, last: _Guess, header: FrameHeader, misses: int) -> None:
        following = header.following()
        guess = last.later(header.length + (0 if following else frames.GUARD))
        # One frame says little of a small drift, so half of that is carried over.
        drift = guess.drift - min(max(guess.drift / 2, -5e-8), 5e-8) * (not misses)
        self._expected = _Expected(replace(guess, drift=drift), following, misses)

"""From a modem's soft values to pieces of streams: where to look for each frame."""

import math
from typing import NamedTuple

import numpy as np

from jscd.arrays import Floats, window_of
from jscd.carriers.listener import Expected, Listener
from jscd.carriers.piece import Piece
from jscd.carriers.sync import frames, tracking
from jscd.carriers.sync.frames import LONGEST, SCRAMBLER, SHORTEST, SPACING, FrameHeader
from jscd.carriers.sync.tracking import REACH, Track
from jscd.channels import Soft

_STARTS = 4096  # that one search tries
_PARTS = 4  # of the sync word, each sought alone, since a slip spoils the one that it falls in
# Set by trial, on simulated noise, slips and breaks as tests/carriers/test_sync.py has them.
_DEVIATIONS, _TRIED = 4.6, 6
_LEAST_FOLLOWED, _WHOLE = 0.1, 0.9  # shares of a frame
_UNHEARD_LLR = 0.05
_LEAST_AGREEMENT = -20  # nats: a header that was lost does not speak against the expected one
_NEARLY_ZERO = np.float32(1e-37)


class _Next(NamedTuple):
    start: int
    header: FrameHeader


class HeardFrame(NamedTuple):
    """A frame that was found, and the place of its first value."""

    start: int
    header: FrameHeader
    track: Track

    @property
    def end(self) -> int:
        """The place after its last value."""
        return self.start + self.header.length + self.track.offsets[1]

    @property
    def next_at_earliest(self) -> int:
        """Where the sync word was lost, symbols may have been, which brings the next frame on."""
        return self.start + max(
            int(self.track.followed * self.header.length) - SHORTEST // 2, 2 * REACH
        )


class Deframer(Listener[_Next]):
    """Takes one float for each symbol, of any scale and sign. NaN is an erasure."""

    def __init__(self, rate: float = math.inf) -> None:
        super().__init__(rate)

    def _begin(self) -> None:
        self._values, self._origin = np.empty(0, np.float32), 0
        self._searched = -LONGEST + SHORTEST  # the first frame may have begun before we did
        self._last: HeardFrame | None = None

    def _hold(self, samples: np.ndarray) -> None:
        dropped = max(self._searched - 2 * LONGEST - self._origin, 0)
        with np.errstate(all="ignore"):
            values = samples.astype(np.float32)
        # From here on zero is an erasure, but it may have come as a hard decision.
        values = np.where(np.isfinite(values), np.where(values == 0, _NEARLY_ZERO, values), 0)
        self._values = np.concatenate([self._values[dropped:], values])
        self._origin += dropped

    @property
    def _end(self) -> int:
        return self._origin + self._values.size

    def _can_follow(self, frame: _Next, ended: bool) -> bool:
        is_held = ended or frame.start + frame.header.length + REACH <= self._end
        return is_held and self._searched < self._end - SHORTEST // 2

    def _follow(self, frame: _Next) -> list[Piece] | None:
        found = self._frame_at(*frame)
        return self._take(found) if found else None

    def _is_cut_short(self) -> bool:
        return self._last is not None and self._last.end > self._end + REACH

    def _search(self, ended: bool, before: _Next | None) -> list[Piece] | None:
        if self._searched + (SHORTEST // 2 + 1 if ended else _STARTS + LONGEST + REACH) > self._end:
            return None
        if frame := self._first_frame():
            return self._take(frame)
        self._searched += _STARTS
        return []

    def _take(self, frame: HeardFrame) -> list[Piece]:
        pieces = [_piece_of(each) for each in (self._frame_before(frame), frame) if each]
        self._last, following = frame, frame.header.beside(1)
        self._searched = max(frame.next_at_earliest, self._searched + 1)
        self._expected = Expected(_Next(frame.end, following)) if following else None
        return pieces

    def _between(self, start: int, end: int) -> Floats:
        return window_of(self._values, start - self._origin, end - start)

    def _first_frame(self) -> HeardFrame | None:
        values = tracking.levelled(
            self._between(self._searched, self._searched + _STARTS + LONGEST)
        )
        rows = np.lib.stride_tricks.sliding_window_view(values, _STARTS)[:LONGEST:SPACING]
        parts = zip(*(np.array_split(a, _PARTS) for a in (rows, SCRAMBLER[::SPACING])), strict=True)
        scores = np.max(
            [
                np.abs(np.einsum("ij,i", part, word))
                / np.sqrt(np.einsum("ij,ij->j", part, part) + 1)
                for part, word in parts
            ],
            axis=0,
        )
        likely = [int(at) for at in np.argsort(-scores)[:_TRIED] if scores[at] > _DEVIATIONS]
        found = (self._frame_at(self._searched + at, None) for at in sorted(likely))
        return next(filter(None, found), None)

    def _frame_at(self, start: int, expected: FrameHeader | None) -> HeardFrame | None:
        length = expected.length if expected else SHORTEST
        if not (track := self._track(start, length)):
            return None
        header = self._unless_newer(frames.read_header, track.llrs)
        if not header and expected and expected.agreement(track.llrs) > _LEAST_AGREEMENT:
            header = expected
        if header and header.length != length:
            track = self._track(start := start + track.offsets[0], header.length)
        return HeardFrame(start, header, track) if header and track else None

    def _track(self, start: int, length: int) -> Track | None:
        track = tracking.follow(self._between(start - REACH, start + length + REACH))
        return track if track and track.followed > _LEAST_FOLLOWED else None

    def _frame_before(self, frame: HeardFrame) -> HeardFrame | None:
        """One whose own header was missed, or the end of one that a break has cut in two."""
        header, last = frame.header.beside(-1), self._last
        if last and last.end < frame.start - LONGEST:
            last = None
        is_same = last and last.header == header
        if not header or (last and is_same and last.track.followed > _WHOLE):
            return None
        found = self._frame_at(frame.start + frame.track.offsets[0] - header.length, header)
        if not found or found.header != header:
            return None
        if last and is_same:
            found.track.llrs[np.abs(last.track.llrs) > _UNHEARD_LLR] = 0
        return found


def _piece_of(frame: HeardFrame) -> Piece:
    header = frame.header
    place = header.fingerprint, header.total, header.share.start, not header.beside(1)
    return Piece(Soft(header.data(frame.track.llrs)), *place, frame.track.signal)

"""From a modem's soft values to pieces of streams: where to look for each frame."""

import math
from typing import NamedTuple

import numpy as np

from jscd.arrays import Floats, window_of
from jscd.carriers.base import Listener, Piece
from jscd.carriers.header_code import NewerFrameError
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


class _Frame(NamedTuple):
    start: int
    header: FrameHeader
    track: Track

    @property
    def end(self) -> int:
        return self.start + self.header.length + self.track.offsets[1]

    @property
    def next_at_earliest(self) -> int:
        """Where the sync word was lost, symbols may have been, which brings the next frame on."""
        return self.start + max(
            int(self.track.followed * self.header.length) - SHORTEST // 2, 2 * REACH
        )


class Deframer(Listener):
    """Takes one float for each symbol, of any scale and sign. NaN is an erasure."""

    def __init__(self) -> None:
        super().__init__(math.inf)
        self._begin()

    def _begin(self) -> None:
        self._values, self._origin = np.empty(0, np.float32), 0
        self._searched = -LONGEST + SHORTEST  # the first frame may have begun before we did
        self._last: _Frame | None = None
        self._is_following = False

    def _feed(self, samples: np.ndarray) -> list[Piece]:
        dropped = max(self._searched - 2 * LONGEST - self._origin, 0)
        with np.errstate(all="ignore"):
            values = samples.astype(np.float32)
        # From here on zero is an erasure, but it may have come as a hard decision.
        values = np.where(np.isfinite(values), np.where(values == 0, _NEARLY_ZERO, values), 0)
        self._values = np.concatenate([self._values[dropped:], values])
        self._origin += dropped
        return self._steps(slack=0)

    def _idle(self) -> list[Piece]:
        """Looks ahead as if the values had ended, but gives only frames that are whole."""
        searched, pieces = self._searched, self._steps(slack=math.inf, whole_only=True)
        self._searched = max(searched, self._last.next_at_earliest) if self._last else searched
        return pieces

    def _finish(self) -> list[Piece]:
        pieces = self._steps(slack=math.inf)
        self._begin()
        return pieces

    def _steps(self, slack: float, whole_only: bool = False) -> list[Piece]:
        """`slack` is how many values it may do without."""
        pieces, end = [], self._origin + self._values.size
        while self._searched < end - SHORTEST // 2:
            last = self._last if self._is_following else None
            following = last and last.header.beside(1)
            if last and following:
                if last.end + following.length + REACH > end + (2 * REACH if whole_only else slack):
                    break
                frame = self._frame_at(last.end, following)
            elif self._searched + _STARTS + LONGEST + REACH > end + slack:
                break
            elif not (frame := self._search()):
                self._searched += _STARTS
            if frame and whole_only and frame.end > end + REACH:
                break
            self._is_following = frame is not None
            if frame:
                pieces += [_piece_of(each) for each in (self._frame_before(frame), frame) if each]
                self._last = frame
                self._searched = max(frame.next_at_earliest, self._searched + 1)
        return pieces

    def _between(self, start: int, end: int) -> Floats:
        return window_of(self._values, start - self._origin, end - start)

    def _search(self) -> _Frame | None:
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

    def _frame_at(self, start: int, expected: FrameHeader | None) -> _Frame | None:
        length = expected.length if expected else SHORTEST
        if not (track := self._follow(start, length)):
            return None
        try:
            header = frames.read_header(track.llrs)
        except NewerFrameError as newer:
            self.pass_over(str(newer))
            return None
        if not header and expected and expected.agreement(track.llrs) > _LEAST_AGREEMENT:
            header = expected
        if header and header.length != length:
            track = self._follow(start := start + track.offsets[0], header.length)
        return _Frame(start, header, track) if header and track else None

    def _follow(self, start: int, length: int) -> Track | None:
        track = tracking.follow(self._between(start - REACH, start + length + REACH))
        return track if track and track.followed > _LEAST_FOLLOWED else None

    def _frame_before(self, frame: _Frame) -> _Frame | None:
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


def _piece_of(frame: _Frame) -> Piece:
    header = frame.header
    place = header.fingerprint, header.total, header.share.start, not header.beside(1)
    return Piece(Soft(header.data(frame.track.llrs)), *place, frame.track.signal)

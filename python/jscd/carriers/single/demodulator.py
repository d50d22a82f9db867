"""From baseband at two samples a symbol to pieces of streams."""

import copy
import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jscd import _core
from jscd.arrays import Floats, Samples, fit
from jscd.carriers.base import Piece
from jscd.carriers.single import echo, frames
from jscd.carriers.single.acquisition import EDGE, WINDOW, Guess, find_frames
from jscd.carriers.single.cleaning import clean
from jscd.carriers.single.frames import FrameHeader
from jscd.channels import Soft

_LEAD = 64  # samples before a frame, for the matched filter
_SAME_PLACE = 8
_LEAST_CORRELATION = 14  # times the power of noise
_LEAST_EVIDENCE = 10  # nats
_ROUNDS = 3
_MOST_MISSES = 4


@dataclass(frozen=True)
class _Expected:
    guess: Guess
    header: FrameHeader | None
    misses: int = 0


class Demodulator:
    """Each frame is found and estimated on its own. The one before only says where to look first,
    which carries the receiver through a fade that swallows a preamble."""

    def __init__(self) -> None:
        self._chunks = [np.zeros(EDGE, np.complex64)]
        self._first, self._end = -EDGE, 0  # the samples held, counted from the very first
        self._searched = -_SAME_PLACE
        self._expected: _Expected | None = None

    def feed(self, samples: Samples) -> list[Piece]:
        """The frames that these samples complete."""
        self._chunks.append(np.asarray(samples, np.complex64))
        self._end += len(samples)
        return list(self._advance(ended=False))

    def idle(self) -> list[Piece]:
        """The whole frames that it holds. One that is cut short waits for its end."""
        trial, pieces = copy.copy(self), []
        trial._chunks = list(self._chunks)
        for piece in trial._advance(ended=True):
            if trial._searched > self._end or not piece.soft.size:
                break
            pieces.append(piece)
            self._searched, self._expected = trial._searched, trial._expected
        return pieces

    def finish(self) -> list[Piece]:
        """What is left when the samples have ended, a frame cut short too."""
        return list(self._advance(ended=True))

    def _advance(self, ended: bool) -> Iterator[Piece]:
        while True:
            expected = self._expected
            due = expected is not None and expected.guess.start <= self._searched + 2 * _SAME_PLACE
            needed = frames.HEAD if ended else WINDOW if due else 2 * WINDOW
            if self._searched + needed > self._end:
                return
            if expected and due:
                yield from self._follow(expected)
            else:
                yield from self._search()

    def _follow(self, expected: _Expected) -> Iterator[Piece]:
        self._expected = None
        if heard := self._demodulate(expected.guess, expected.header):
            yield heard
        elif header := expected.header:
            if expected.misses < _MOST_MISSES and header.following():
                self._expect(expected.guess, header, expected.misses + 1)
            else:
                yield Piece(Soft.erased(0), header.fingerprint, header.total, 0, ends_pass=True)

    def _search(self) -> Iterator[Piece]:
        origin = self._searched - EDGE
        until = origin + WINDOW - EDGE
        if self._expected:
            until = min(until, int(self._expected.guess.start) - _SAME_PLACE)
        for guess in find_frames(self._window(origin)):
            start = origin + guess.start
            if not self._searched - 1 <= start <= until + 1:
                continue
            if heard := self._demodulate(dataclasses.replace(guess, start=start), None):
                yield heard
                return
        self._searched = until

    def _window(self, start: int) -> Samples:
        spent = self._searched - EDGE - self._first
        held = (np.concatenate(self._chunks) if len(self._chunks) > 1 else self._chunks[0])[
            max(spent, 0) :
        ]
        self._chunks, self._first = [held], self._first + max(spent, 0)
        window = held[max(start - self._first, 0) : start - self._first + WINDOW]
        return (
            np.pad(clean(window), (self._first - start, 0))
            if start < self._first
            else clean(window)
        )

    def _demodulate(self, guess: Guess, expected: FrameHeader | None) -> Piece | None:
        origin = int(guess.start) - _LEAD
        window = fit(self._window(origin), WINDOW)
        burst = _core.Burst(
            window.conj() if guess.swapped else window,
            (guess.start - origin) / 2,
            guess.clock or 0,
            guess.frequency,
            guess.drift,
        )
        pilots = frames.pilots()[: expected.length if expected else None]
        if burst.search(pilots, guess.clock is None) < _LEAST_CORRELATION:
            return None
        burst.estimate(pilots[: frames.HEAD + 512])
        head = burst.weighted_symbols()
        header = frames.read_header(head)
        if not header and expected and frames.evidence_for(expected, head) > _LEAST_EVIDENCE:
            header = expected
        if not header:
            return None
        known = header.known()
        if known.size != pilots.size:
            burst.search(known, False)
        weighted, snrs = _refine(burst, known, header.bits_per_symbol == 2)
        start, clock, frequency, drift = burst.sync()
        frequency += drift * header.length
        self._searched = origin + int(2 * (start + header.length * (1 + clock))) - _SAME_PLACE
        # One frame says little of the drift, so half of it is carried over.
        self._expect(
            Guess(origin + 2 * start, frequency, guess.swapped, clock, drift / 2), header, 0
        )
        signal = {
            "snr": round(10 * math.log10(burst.snr()), 2),
            "carrier_offset": round(frequency, 5),
            "clock_ppm": round(-1e6 * clock),
            "swapped": guess.swapped,
        }
        return Piece(
            frames.read_data(header, weighted, snrs),
            header.fingerprint,
            header.total,
            header.offset,
            not header.following(),
            signal,
            weighted[-511::2] / np.float32(4 * burst.snr()),
        )

    def _expect(self, last: Guess, header: FrameHeader, misses: int) -> None:
        following = header.following()
        symbols = header.length + (0 if following else frames.GUARD)
        start = last.start + 2 * symbols * (1 + (last.clock or 0))
        self._expected = _Expected(dataclasses.replace(last, start=start), following, misses)


def _refine(burst: _core.Burst, known: Samples, qpsk: bool) -> tuple[Samples, Floats]:
    burst.refine(known, qpsk, _ROUNDS)
    plain = burst.weighted_symbols(), burst.symbol_snrs()
    if (taps := echo.equaliser(plain[0], known, burst.snr())) is None:
        return plain
    unequalised = burst.snr()
    burst.equalise(taps)
    burst.refine(known, qpsk, _ROUNDS - 1)
    return (burst.weighted_symbols(), burst.symbol_snrs()) if burst.snr() > unequalised else plain

"""One frame, from a guess at its time and frequency to symbols that are weighted honestly.

A frame is first taken as one stretch of steady timing and carrier. Lost samples or a retuning end
that stretch, and its symbols from there on are erased. After a retuning the rest is found again as
a stretch of its own.
"""

import functools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.arrays import Floats, Samples
from jscd.carriers.single import echo, frames
from jscd.carriers.single.frames import FrameHeader
from jscd.carriers.single.waveform import Waveform

BLOCK = _core.BLOCK
MOST_DRIFT = 1.2e-5
"""In cycles a symbol, a symbol: a low orbit at 2.4 GHz and 9,600 Bd needs 9.4e-6."""

_NEAR, _FROM_OPENING = 1e-3, 2.9e-3  # how far off a frequency may be, in cycles a symbol
_NEAR_DRIFT, _SMALL_DRIFT = 1.8e-7, 2.5e-7
_CLOCK_STEPS = 2
_HEAD = frames.HEAD + 512
# Set by trial, on the impairments of `python -m benchmarks.modem_limits`.
_LEAST_CORRELATION = 14  # times the power of noise
_LEAST_EVIDENCE = 10  # nats
_ROUNDS = 3
_LEAST_STRETCH, _RETUNED_STRETCH = 20, 48  # blocks
_MOST_STRETCHES = 8
_ALIASES = range(-_core.MOST_ALIAS, _core.MOST_ALIAS + 1)
_NATS_AN_ALIAS = 3
_NO_DOUBTS = np.empty(0, np.float32)


class Sync(NamedTuple):
    """Times are in symbols from the window's start, and frequencies in cycles a symbol."""

    start: float
    clock: float
    """The sender's symbol is longer than ours by this share."""
    frequency: float
    """At the frame's start."""
    drift: float


@dataclass(frozen=True)
class Heard:
    """A frame's symbols."""

    weighted: Samples
    """Each times 4 conj(gain) / noise, and less where it is in doubt."""
    usable: Floats
    """The Es/N0 that each block's weights stand for, as a power ratio."""
    snrs: Floats
    """The same before any doubt, and zero where the block is not believed."""
    first: Sync
    last: Sync
    """Of its first stretch and its last."""

    @functools.cached_property
    def snr(self) -> float:
        """The mean over the blocks that are believed."""
        return float(self.snrs.sum() / max(np.count_nonzero(self.snrs), 1)) + 1e-6

    @functools.cached_property
    def span(self) -> range:
        """From the first block that was heard well to the last."""
        good = np.flatnonzero(self.snrs > 0.2 * self.snr)
        return range(good[0], good[-1] + 1) if good.size else range(0)

    def with_blocks(self, taken: np.ndarray, other: "Heard") -> "Heard":
        """With those blocks from another estimate, and with its timing and carrier."""
        return Heard(
            np.where(np.repeat(taken, BLOCK), other.weighted, self.weighted),
            np.where(taken, other.usable, self.usable),
            np.where(taken, other.snrs, self.snrs),
            other.first,
            other.last,
        )

    def improved_by(self, later: "Heard") -> "Heard":
        """With the blocks that a later stretch has heard clearly better."""
        return replace(self.with_blocks(later.snrs > 2 * self.snrs, later), first=self.first)


class FrameWindow:
    """The samples around one frame, at two a symbol. `bits` is FrameHeader.decided_bits."""

    def __init__(self, samples: Samples, guess: Sync, waveform: Waveform) -> None:
        self._burst, self._guess = _core.Burst(samples, *guess, waveform.is_gmsk), guess
        self._framing, self._is_linear = waveform.framing, not waveform.is_gmsk

    def header_after_opening(self) -> FrameHeader | None:
        """The frame's header or None, from a guess that knows neither the clock nor the drift."""
        pilots = self._framing.pilots
        if (
            self._burst.search(pilots, _FROM_OPENING, _SMALL_DRIFT, 0, _CLOCK_STEPS)
            < _LEAST_CORRELATION
        ):
            return None
        if header := self._framing.read_header(self._head()):
            return header
        self._burst.start_from(*self._guess)
        self._burst.search(pilots[:_HEAD], _FROM_OPENING, MOST_DRIFT, 0, 0)
        return self._framing.read_header(self._head())

    def header_where_expected(self, expected: FrameHeader | None) -> FrameHeader | None:
        """For a guess from the frame before. An unreadable header is taken to be the expected one
        if its symbols lean that way, or if the opening is clearly at this very place."""
        pilots = self._framing.pilots[: expected.length if expected else None]
        if self._burst.search(pilots, _NEAR, _NEAR_DRIFT, 0, 0) < _LEAST_CORRELATION:
            return None
        head = self._head()
        if (header := self._framing.read_header(head)) or not expected:
            return header
        opening = head[: frames.OPENING]
        is_there = abs(np.vdot(pilots[: opening.size], opening)) ** 2 > (
            2 * _LEAST_CORRELATION * np.vdot(opening, opening).real
        )
        return (
            expected
            if is_there or self._framing.evidence_for(expected, head) > _LEAST_EVIDENCE
            else None
        )

    def read(self, header: FrameHeader, is_tracked: bool) -> Heard:
        """The symbols, once the header is known. `is_tracked` if the last frame placed it."""
        known, bits = self._framing.known(header), header.decided_bits
        blocks, heard = known.size // BLOCK, None
        if is_tracked:
            if known.size != frames.FRAME:
                self._burst.search(known, _NEAR, _NEAR_DRIFT, 0, 0)
            heard = self._stretch(known, bits, range(blocks))
        if not heard or len(heard.span) <= blocks - _LEAST_STRETCH:
            self._find_drift(known, 0 if is_tracked else _CLOCK_STEPS)
            again = self._stretch(known, bits, range(blocks))
            heard = again if not heard or again.snrs.sum() > 1.1 * heard.snrs.sum() else heard
        for _ in range(_MOST_STRETCHES):
            rest = range(heard.span.stop, blocks)
            later = len(rest) >= _LEAST_STRETCH and self._after_retuning(
                known, bits, heard.last, rest
            )
            if not later or (heard := heard.improved_by(later)).span.stop <= rest.start:
                break
        return heard

    def read_backwards(self, header: FrameHeader) -> Heard | None:
        """For a guess from the frame after: its end, as far back as the timing and carrier hold."""
        known, best, blocks = self._framing.known(header), (0.0, self._guess), frames.FRAME // BLOCK
        for count in 32, 64, 128, blocks:
            self._burst.confine(blocks - count, blocks)
            correlation = self._burst.search(known, _NEAR, 2 * _NEAR_DRIFT, known.size, 0)
            best = max(best, (correlation, self._sync()))
            self._burst.start_from(*best[1])
        if best[0] < _LEAST_CORRELATION:
            return None
        return self._stretch(known, header.decided_bits, range(blocks))

    def _sync(self) -> Sync:
        return Sync(*self._burst.sync())

    def _head(self) -> Samples:
        self._burst.estimate(self._framing.pilots[:_HEAD])
        return self._burst.weighted_symbols()

    def _find_drift(self, known: Samples, clock_steps: int) -> None:
        """A small drift, unless a large one, narrowed down on ever more symbols, fits better."""
        burst = self._burst
        burst.confine(0, known.size // BLOCK)
        burst.start_from(*self._guess)
        small = burst.search(known, _FROM_OPENING, _SMALL_DRIFT, 0, clock_steps), self._sync()
        burst.start_from(*self._guess)
        burst.search(known[:_HEAD], _FROM_OPENING, MOST_DRIFT, 0, 0)
        burst.search(known[: 2 * _HEAD], _NEAR, 8e-7, _HEAD / 2, 0)
        if burst.search(known, _NEAR, _SMALL_DRIFT, 0, clock_steps) < 1.02 * small[0]:
            burst.start_from(*small[1])

    def _stretch(self, known: Samples, bits: int, blocks: range) -> Heard:
        """If only part of it is in place, that part is estimated again without the rest."""
        before = self._sync()
        self._burst.confine(blocks.start, blocks.stop)
        heard, doubts = self._estimate(known, bits)
        span = heard.span
        if not 0 < len(span) < len(blocks) - 2:
            return heard
        self._burst.start_from(*before)
        self._burst.confine(span.start, span.stop)
        self._burst.search(known, _NEAR, 2 * _NEAR_DRIFT, BLOCK * (span.start + span.stop) / 2, 0)
        return heard.with_blocks(
            np.isin(np.arange(doubts.size), span), self._estimate(known, bits, doubts)[0]
        )

    def _estimate(
        self, known: Samples, bits: int, least_doubts: Floats = _NO_DOUBTS
    ) -> tuple[Heard, Floats]:
        burst = self._burst
        burst.refine(known, bits, _ROUNDS)
        heard, doubts = self._weigh(known, bits, least_doubts)
        # GMSK's own leak would pass for an echo.
        taps = echo.equaliser(heard.weighted, known, heard.snr) if self._is_linear else None
        if taps is None:
            return heard, doubts
        burst.equalise(taps)
        burst.refine(known, bits, _ROUNDS - 1)
        equalised = self._weigh(known, bits, least_doubts)
        return equalised if equalised[0].snrs.sum() > heard.snrs.sum() else (heard, doubts)

    def _weigh(self, known: Samples, bits: int, least_doubts: Floats) -> tuple[Heard, Floats]:
        weighted, usable, snrs, doubts = self._burst.weigh(known, bits, frames.HEAD, least_doubts)
        sync = self._sync()
        return Heard(weighted, usable, snrs, sync, sync), doubts

    def _after_retuning(self, known: Samples, bits: int, before: Sync, rest: range) -> Heard | None:
        burst, near = self._burst, rest[:_RETUNED_STRETCH]
        burst.start_from(*before)
        burst.confine(near.start, near.stop)
        regular = known if bits else self._framing.pilots[: known.size]
        if burst.search(regular, 0.5 / BLOCK, 0, 0, 0) < _LEAST_CORRELATION:
            return None
        found, fits = self._sync(), []
        burst.confine(rest.start, rest.stop)
        for alias in _ALIASES:
            sync = found._replace(frequency=found.frequency + alias / BLOCK)
            burst.start_from(*sync)
            burst.estimate(known)
            # Smaller steps are likelier, and so are those that undo the drift.
            step = sync.frequency - before.frequency
            prior = -_NATS_AN_ALIAS * (abs(step) * BLOCK + (step * before.drift > 1e-10))
            fits.append((prior + float(burst.judge(known, bits).cumsum().max()), sync))
        (second, _), (best, sync) = sorted(fits)[-2:]
        if best - second < _NATS_AN_ALIAS:
            return None
        burst.start_from(*sync)
        return self._stretch(known, bits, rest)

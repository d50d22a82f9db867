"""What someone else's modem has heard, in whichever way it writes that to a file or a pipe."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from jscd.arrays import Floats, to_symbols
from jscd.carriers.sync.deframer import Deframer
from jscd.carriers.sync.frames import LONGEST
from jscd.carriers.sync.tracking import CLEAR_SYNC, sync_strength

_JUDGED_SYMBOLS = 4608
_LEAST_STEP, _MOST_STEP = 64, 2048  # bytes from one judgement to the next
_KEPT = 2**16  # bytes, which are read again once the way is known
_SURE = CLEAR_SYNC + 1


class _Reading(NamedTuple):
    bytes_a_symbol: float
    values: Callable[[np.ndarray], Floats]

    def latest(self, content: np.ndarray, symbols: int) -> Floats:
        return self.values(content[-max(round(symbols * self.bytes_a_symbol), _MOST_STEP) :])


_FLOATS = _Reading(4, lambda content: content.view("<f4"))
_HIGHEST_FIRST = _Reading(1 / 8, lambda content: to_symbols(np.unpackbits(content)))
_LOWEST_FIRST = _Reading(1 / 8, lambda bits: to_symbols(np.unpackbits(bits, bitorder="little")))
# The halves keep a value from being zero. Either of these also reads a byte for each bit.
_SIGNED = _Reading(1, lambda content: content.view(np.int8) + np.float32(0.5))
_UNSIGNED = _Reading(1, lambda content: content - np.float32(127.5))


def modem_symbols(chunks: Iterable[bytes], is_packed: bool) -> Iterator[Floats]:
    """From little-endian float32, or packed bits with the first one highest, as `is_packed` says.

    If the frames show in another reading instead, it goes back and takes that: packed bits with
    the lowest first, a byte for each bit, or soft values of 8 bits with or without a sign.
    """
    reading, found = _HIGHEST_FIRST if is_packed else _FLOATS, None
    held, given, judged = np.empty(0, np.uint8), 0, 0
    for chunk in chunks:
        held = np.append(held, np.frombuffer(chunk, np.uint8))
        while not found and judged + _LEAST_STEP <= held.size:
            judged = min(judged + _MOST_STEP, held.size // 4 * 4)
            if (found := _reading_of(held[:judged])) and found is not reading:
                reading, given = found, 0
        end = held.size // 4 * 4 if reading is _FLOATS else held.size
        yield reading.values(held[given:end])
        dropped = max(end - (0 if found else _KEPT), 0) // 4 * 4
        held, given, judged = held[dropped:], end - dropped, judged - dropped


def _reading_of(content: np.ndarray) -> _Reading | None:
    strengths = {}
    for reading in _FLOATS, _HIGHEST_FIRST, _SIGNED, _UNSIGNED:
        values = reading.latest(content, _JUDGED_SYMBOLS)
        strengths[reading] = sync_strength(np.where(np.isfinite(values), values, 0))
    if strengths[best := max(strengths, key=strengths.__getitem__)] < _SURE:
        return None
    if best is not _HIGHEST_FIRST:
        return best
    # The sync word's bits are whole bytes apart, so only a header tells the order within a byte.
    for reading in _HIGHEST_FIRST, _LOWEST_FIRST:
        deframer = Deframer()
        if deframer.feed(reading.latest(content, 3 * LONGEST)) + deframer.finish():
            return reading
    return None

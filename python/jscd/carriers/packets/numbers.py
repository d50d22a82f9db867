"""Bytes that are written as a list of numbers or as a hex dump, among offsets, times and words."""

import re
from collections.abc import Iterator

import numpy as np

_LEAST_WORDS = 8
_WIDEST_GROUP = 8  # hex digits
_JSON_INDEX = re.compile(rb'"\d{1,4}":')
# The letters beside a dump come after two groups and two spaces, and are no group themselves.
_AFTER_GROUPS = b"|".join(rb"(?<=[0-9a-f]{%d} [0-9a-f]{%d}  )" % (n, n) for n in (2, 4, 8))
_LETTERS_BESIDE = re.compile(rb"  (?:%s) *(?! |[0-9a-f]{2,8}(?:\s|$)).*" % _AFTER_GROUPS, re.I)

_VALUES = np.array([int(chr(n), 36) if bytes([n]).isalnum() else 0 for n in range(256)], np.uint8)
_DECIMAL, _HEX = 1, 2  # kinds of letter; another is 3, and a separator 0
_KINDS = (
    np.array([bytes([n]).isalnum() for n in range(256)]) + (_VALUES > 9) * 1 + (_VALUES > 15)
).astype(np.uint8)


def listed_bytes(text: bytes) -> Iterator[bytes]:
    """As decimals, and as hex in groups of up to eight digits, in either order of bytes.

    Each comes with and without the first number in each line, which may be an offset.
    """
    text = _LETTERS_BESIDE.sub(b"", _JSON_INDEX.sub(b"", text))
    letters = np.frombuffer(b"\n\n" + text + b"\n" * _WIDEST_GROUP, np.uint8)
    starts, lengths, kinds = _words(letters)
    lines = np.searchsorted(np.flatnonzero(letters == ord("\n")), starts)

    def chosen(is_wanted: np.ndarray) -> Iterator[np.ndarray]:
        if (wanted := np.flatnonzero(is_wanted)).size >= _LEAST_WORDS:
            yield wanted
            yield wanted[1:][np.diff(lines[wanted]) == 0]

    for each in chosen((kinds == _DECIMAL) & (lengths <= 3)):
        values = _numbers(letters, starts[each], lengths[each], 10)
        yield (
            np.where(letters[starts[each] - 1] == ord("-"), -values, values)
            .astype(np.uint8)
            .tobytes()
        )
    for each in chosen((kinds <= _HEX) & (lengths <= 2)):
        yield _numbers(letters, starts[each], lengths[each], 16).astype(np.uint8).tobytes()
    for size in 2, 4:
        fits = (kinds <= _HEX) & (lengths <= 2 * size) & (lengths % 2 == 0)
        if np.count_nonzero(fits & (lengths == 2 * size)) >= _LEAST_WORDS:
            for each in chosen(fits):
                values = _numbers(letters, starts[each], lengths[each], 16)
                rows = values.astype(f"<u{size}").view(np.uint8).reshape(-1, size)
                is_written = np.arange(size) < lengths[each, None] // 2
                yield rows[is_written].tobytes()
                yield rows[:, ::-1][is_written[:, ::-1]].tobytes()


def _words(letters: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each run of letters and digits that is no part of a time or a date, and is no label."""
    kinds = _KINDS.take(letters)
    is_inside = kinds > 0
    edges = np.flatnonzero(is_inside[1:] != is_inside[:-1]) + 1
    starts, ends = edges[::2], edges[1::2]
    lengths, after = ends - starts, letters[ends]
    is_label = after == ord(":")
    is_joined = is_inside[ends + 1] & (
        is_label | (after == ord(".")) | (after == ord("-")) | (after == ord("/"))
    )
    follows = np.append(False, (is_joined & ~(is_label & (lengths > 2)))[:-1])[: starts.size]
    kept = ~(is_label | is_joined | follows) & (lengths <= _WIDEST_GROUP)
    starts, lengths, widest = (
        starts[kept],
        lengths[kept],
        np.zeros(np.count_nonzero(kept), np.uint8),
    )
    for place in range(lengths.max(initial=0)):
        widest = np.maximum(widest, kinds.take(starts + place) * (place < lengths))
    return starts, lengths, widest


def _numbers(letters: np.ndarray, starts: np.ndarray, lengths: np.ndarray, base: int) -> np.ndarray:
    values = np.zeros(starts.size, np.int64)
    for place in range(lengths.max(initial=0)):
        values = np.where(
            place < lengths, base * values + _VALUES.take(letters.take(starts + place)), values
        )
    return values

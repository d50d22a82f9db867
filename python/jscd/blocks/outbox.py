"""The items of one output: those that wait for room, and those that a lock could still drop."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pmt

from jscd import limits

LENGTH_TAG = pmt.intern("packet_len")

_MOST_REPEATS = 3


class Tag(NamedTuple):
    """A stream tag, placed from the start of the items that it comes with."""

    at: int
    key: Any
    value: Any
    source: Any

    @classmethod
    def all_of(cls, tags: list[Any], first: int) -> list["Tag"]:
        """From the scheduler's tags, in order. `first` is the number of the first item."""
        found = (cls(tag.offset - first, tag.key, tag.value, tag.srcid) for tag in tags)
        return sorted(found, key=lambda tag: tag.at)

    @property
    def length(self) -> int:
        """The items in the segment that it starts, or 0 if it starts none."""
        is_length = pmt.eq(self.key, LENGTH_TAG) and pmt.is_integer(self.value)
        return max(pmt.to_long(self.value), 0) if is_length else 0


class Chunk(NamedTuple):
    """Some items with their tags."""

    items: np.ndarray
    tags: Sequence[Tag]

    def split(self, at: int) -> tuple["Chunk", "Chunk"]:
        """The items before that one, and the rest."""
        later = [tag._replace(at=tag.at - at) for tag in self.tags if tag.at >= at]
        earlier = [tag for tag in self.tags if tag.at < at]
        return Chunk(self.items[:at], earlier), Chunk(self.items[at:], later)


class Outbox:
    """True while items wait. It remembers the last `reach` items written, in whole segments."""

    def __init__(self, reach: int) -> None:
        self._reach = reach
        self._waiting: deque[Chunk] = deque()
        self._written: deque[Chunk] = deque()
        self._segments: deque[range] = deque()
        # Places count items from the first of the run.
        self._first = self._end = 0
        self._repeats: Counter[int] = Counter()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def put(self, items: np.ndarray, tags: Sequence[Tag] = ()) -> None:
        """Queues items, to be written after all the rest."""
        if items.size:
            self._waiting.append(Chunk(items, tags))

    def take(self, room: int) -> Iterator[Chunk]:
        """At most `room` items in all, in order."""
        while self._waiting and room:
            if (chunk := self._waiting.popleft()).items.size > room:
                chunk, rest = chunk.split(room)
                self._waiting.appendleft(rest)
            self._remember(chunk)
            room -= chunk.items.size
            yield chunk

    def step_back(self, dropped: int, doubtful: int) -> None:
        """Queues the last `dropped` items again, and any segment among the `doubtful` before them.

        A segment starts again only a few times, or frequent locks would keep it from ending.
        """
        place = max(self._end - dropped, self._first)
        for segment in self._segments if doubtful else ():
            most = _MOST_REPEATS if segment.stop > place else segment.stop > place - doubtful
            if segment.start < place and self._repeats[segment.start] < most:
                place = max(segment.start, self._first)
                self._repeats[segment.start] += 1
                break
        while self._end > place:
            chunk = self._written.pop()
            kept, again = chunk.split(max(chunk.items.size - (self._end - place), 0))
            self._written += [kept] * bool(kept.items.size)
            self._waiting.appendleft(again)
            self._end -= again.items.size
        self._segments = deque(each for each in self._segments if each.start < place)

    def _remember(self, chunk: Chunk) -> None:
        for tag in chunk.tags:
            if 0 < (length := tag.length) <= limits.MOST_SYMBOLS:
                self._segments.append(range(self._end + tag.at, self._end + tag.at + length))
        self._written.append(chunk)
        self._end += chunk.items.size
        oldest = self._end - self._reach
        while self._segments and self._segments[0].stop <= oldest:
            del self._repeats[self._segments.popleft().start]
        oldest = min(oldest, self._segments[0].start) if self._segments else oldest
        while self._first + self._written[0].items.size <= oldest:
            self._first += self._written.popleft().items.size

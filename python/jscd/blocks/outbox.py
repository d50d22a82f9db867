"""The items that a block has made and the scheduler has had no room for yet."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np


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

    @staticmethod
    def from_item(tags: Iterable["Tag"], first: int) -> list["Tag"]:
        """The tags of the items from that one on, placed from it."""
        return [tag._replace(at=tag.at - first) for tag in tags if tag.at >= first]


class Outbox:
    """A queue of tagged items for each output. It is true while any of them holds some."""

    def __init__(self, ports: int) -> None:
        self.ports = ports
        self._queues: list[deque[tuple[np.ndarray, Sequence[Tag]]]] = [
            deque() for _ in range(ports)
        ]

    def __bool__(self) -> bool:
        return any(self._queues)

    def put(self, port: int, items: np.ndarray, tags: Sequence[Tag] = ()) -> None:
        """Queues items, to be written after all the rest."""
        if items.size:
            self._queues[port].append((items, tags))

    def put_back(self, port: int, items: np.ndarray, tags: Sequence[Tag]) -> None:
        """Queues items, to be written first."""
        if items.size:
            self._queues[port].appendleft((items, tags))

    def take(self, port: int, room: int) -> Iterator[tuple[np.ndarray, list[Tag]]]:
        """At most `room` items in all, in order."""
        queue = self._queues[port]
        while queue and room:
            items, tags = queue.popleft()
            self.put_back(port, items[room:], Tag.from_item(tags, room))
            yield items[:room], [tag for tag in tags if tag.at < room]
            room -= min(room, items.size)

    def clear(self) -> None:
        """Drops all that waits."""
        for queue in self._queues:
            queue.clear()

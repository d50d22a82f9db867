"""Saving the items that wait in the scheduler's buffers, which unlock() throws away.

GNU Radio 3.10 sets every buffer's indices to zero at unlock(), also between stock blocks
(gnuradio/gnuradio issue 6105). Before it does, each of our blocks takes what waits at its inputs,
and takes back what it wrote and nobody has read yet, to write it again.
"""

import ctypes
import functools
import mmap
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from gnuradio import gr
from jscd.blocks.outbox import Tag


@dataclass(frozen=True)
class Window:
    """Where one item of a buffer lies in memory. Python has no other way to a buffer's content."""

    address: int
    number: int
    dtype: np.dtype

    @classmethod
    def at(cls, items: np.ndarray, number: int) -> "Window":
        """From the array that the scheduler hands to a block, and its first item's number."""
        return cls(items.ctypes.data, number, items.dtype)

    @functools.cached_property
    def size(self) -> int:
        """The items in the ring, or 0 if unknown. A later GNU Radio tells it to no block."""
        with suppress(OSError), open("/proc/self/maps", "rb") as mappings:
            for line in mappings:
                start, end = (int(edge, 16) for edge in line.split()[0].split(b"-"))
                if start <= self.address < end:
                    return (end - start) // self.dtype.itemsize
        return 0

    def read(self, start: int, end: int) -> np.ndarray:
        """Items by number from the ring, which is mapped twice over from a page's edge."""
        width, size = self.dtype.itemsize, self.size
        ring = self.address - self.number % max(size, 1) * width
        if ring % mmap.PAGESIZE or not 0 < end - start <= size:
            return np.empty(0, self.dtype)
        content = ctypes.string_at(ring + start % size * width, (end - start) * width)
        return np.frombuffer(content, self.dtype)


def counts(block: Any) -> list[int]:
    """The items that a block has read and written at each port."""
    if not (detail := _detail(block)):
        return []
    read = [detail.nitems_read(port) for port in range(detail.ninputs())]
    return read + [detail.nitems_written(port) for port in range(detail.noutputs())]


def save_unread(edges: str, blocks: list[Any], staying: list[Any]) -> None:
    """For a flowgraph that stands still. Our blocks that are not `staying` have been taken out."""
    if gr.api_version() != "10":
        return
    by_name = {block.alias(): block for block in blocks if _detail(block)}
    readers = defaultdict(list)
    for writer, output, reader, port in re.findall(r"(?m)^(.*?):(\d+)->(.*):(\d+)$", edges):
        if writer in by_name and reader in by_name:
            readers[writer, int(output)].append((by_name[reader], int(port)))
    for (name, index), its_readers in readers.items():
        _save_buffer(by_name[name], index, its_readers, staying)


def _save_buffer(
    writer: Any, output: int, readers: list[tuple[Any, int]], staying: list[Any]
) -> None:
    end = writer.nitems_written(output)
    # A block with outputs that was taken out leaves its input to the one that takes its place.
    takers = [
        (block, port)
        for block, port in readers
        if port in getattr(block, "input_windows", ())
        and (block in staying or not block.outbox.ports)
    ]
    others = [reader for reader in readers if reader not in takers]
    repeated = 0
    if others and writer in staying and output in writer.output_windows:
        start, history = min((block.nitems_read(port), block.history()) for block, port in others)
        # Until the first unlock, a filter's history lies before the item that it counts from.
        lead = 0 if writer.has_been_unlocked else history - 1
        items = writer.output_windows[output].read(start - lead, end)
        tags = Tag.from_item(writer.recent_tags[output], start)
        writer.outbox.put_back(output, items, tags)
        repeated = items.size
    for block, port in takers:
        start = block.nitems_read(port)
        tags = Tag.all_of(block.get_tags_in_range(port, start, end), start)
        block.take_unread(port, block.input_windows[port].read(start, end), tags, repeated)


def _detail(block: Any) -> Any:
    """None for a block that has not run, or a hierarchical one of stock blocks."""
    return block and block.detail()

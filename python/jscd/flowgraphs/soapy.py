"""Samples to and from gr-soapy's blocks."""

import queue
from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np

from gnuradio import gr
from jscd.arrays import Samples
from jscd.blocks.outbox import Tag
from jscd.blocks.streams import StreamBlock
from jscd.flowgraphs.running import run

_MOST_QUEUED = 1024
_WAIT_SECONDS = 0.1


class _Feed(StreamBlock):
    def __init__(self, stretches: Iterator[Samples]) -> None:
        super().__init__(outputs=[np.complex64])
        self._stretches = stretches

    def advance(self) -> None:
        if not self.outbox:
            self.exhausted = True
            if (samples := next(self._stretches, None)) is not None:
                self.exhausted = False
                self.emit(None, samples)


class _Tap(StreamBlock):
    def __init__(self) -> None:
        super().__init__([np.complex64])
        self.stretches: queue.Queue[Samples] = queue.Queue(_MOST_QUEUED)

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        if not self.stretches.full():
            self.stretches.put(items.copy())


def play(sink: Any, stretches: Iterator[Samples], is_over: Callable[[], bool]) -> None:
    """Until the samples end, or `is_over`."""
    graph, feed, errors = gr.top_block(), _Feed(stretches), list[Exception]()
    feed.on_error = errors.append  # type: ignore[method-assign,assignment]
    graph.connect(feed, sink)
    run(graph, is_over)
    for error in errors:
        raise error


def record(source: Any) -> Generator[Samples, None, None]:
    """What the radio hears, with an empty stretch whenever it gives nothing for a while."""
    graph, tap = gr.top_block(), _Tap()
    graph.connect(source, tap)
    graph.start()
    try:
        while True:
            try:
                yield tap.stretches.get(timeout=_WAIT_SECONDS)
            except queue.Empty:
                yield np.empty(0, np.complex64)
    finally:
        graph.stop()
        graph.wait()

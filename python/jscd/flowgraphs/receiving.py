"""Baseband to a folder of pictures."""

import functools
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gnuradio import blocks as gr_blocks
from gnuradio import gr
from jscd import blocks, files
from jscd.flowgraphs.running import run
from jscd.modem.assembler import Assembler

_LIVE_UPDATES = 8

Status = dict[str, Any]


class Station:
    """Listens to one source after another, and adds up the passes that they share."""

    def __init__(
        self,
        folder: files.PathLike,
        receiver: dict[str, Any],
        on_saved: Callable[[Path, Status], None],
        on_signal: Callable[[Status], None],
    ) -> None:
        self.frames_heard = 0
        self.cut_short = False
        self.decoding_errors: deque[Exception] = deque(maxlen=16)
        self.file_error: Exception | None = None
        self._folder, self._receiver = folder, receiver
        self._on_saved, self._on_signal = on_saved, on_signal
        self._assembler = Assembler()

    def listen(self, source: Any, sps: float, live: bool) -> None:
        """Until the source ends or a signal comes. `live` pictures are saved as they sharpen."""
        graph, demodulator = gr.top_block(), blocks.demodulator(sps)
        updates = _LIVE_UPDATES if live else 1
        receiver = blocks.image_receiver(
            updates=updates, assembler=self._assembler, **self._receiver
        )
        sink = blocks.image_sink(files.make_folder(self._folder))
        sink.on_saved, sink.on_error = self._on_saved, self._note_file_error
        receiver.on_error = self.decoding_errors.append
        if isinstance(source, blocks.recording_source):
            source.on_error, finish = self._note_file_error, source.finish
            graph.connect(source, demodulator, receiver)
        else:
            # A radio never ends by itself. Head can be told to, and then the rest drains.
            head = gr_blocks.head(gr.sizeof_gr_complex, 2**63)
            finish = functools.partial(head.set_length, 0)
            graph.connect(source, head, demodulator, receiver)
        graph.msg_connect(receiver, "out", sink, "in")

        def tick() -> bool:
            self._on_signal(demodulator.status())
            return self.file_error is not None

        self.cut_short = run(graph, finish, tick)
        self.frames_heard += demodulator.frames_heard()

    def _note_file_error(self, error: Exception) -> None:
        self.file_error = self.file_error or error

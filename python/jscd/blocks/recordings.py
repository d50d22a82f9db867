"""Baseband from and to files and pipes, in every format that jscd knows."""

from contextlib import ExitStack

import numpy as np

from jscd.arrays import Samples
from jscd.blocks.outbox import Tag
from jscd.blocks.stream_block import BUFFER_ITEMS, StreamBlock
from jscd.io import files
from jscd.io.recordings import writing
from jscd.io.recordings.reading import Recording
from jscd.io.sampling import RATE


class recording_source(StreamBlock):
    """Plays a recording once. With no `sample_format`, the file's name tells it."""

    def __init__(self, path: files.PathLike, sample_format: str | None = None) -> None:
        self.recording = Recording(path, sample_format)
        self._finished = False
        super().__init__(outputs=[np.complex64])
        self.set_blkd_input_timer_value(1)

    def finish(self) -> None:
        """End as if the recording did."""
        self._finished = True

    def advance(self) -> None:
        """Emits the next stretch of the recording."""
        if self.has_output():
            return
        samples = None
        with self.guarded():
            samples = None if self._finished else self._read()
        if samples is None:
            self._finished = self.exhausted = True
            self.recording.close()
        else:
            self.emit(None, samples)

    def _empty(self) -> None:
        super()._empty()
        self._finished = True
        self.recording.close()

    def _read(self) -> Samples | None:
        """An archive's recordings follow one another."""
        while (samples := self.recording.read(BUFFER_ITEMS // 2)) is None:
            last = self.recording
            if last.part + 1 == last.parts:
                break
            last.close()
            self.recording = Recording(last.path, last.format, last.part + 1)
        return samples


class recording_sink(StreamBlock):
    """Writes a recording, which appears when the flowgraph ends or is locked, and then grows.

    WAV and SigMF store the `rate`.
    """

    def __init__(
        self, path: files.PathLike, sample_format: str | None = None, rate: float = 153600
    ) -> None:
        writing.check_destination(path, sample_format)
        self._settings = (path, sample_format, RATE.parse(rate))
        self._open = ExitStack()
        self._append: writing.Append | None = None
        self._begun = False
        super().__init__([np.complex64])

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        """Appends the samples. The file is opened at the first."""
        if self.exhausted:
            return
        self.exhausted = True  # unless the writing works
        with ExitStack() as on_failure:
            on_failure.push(self._open)
            self._append = self._append or self._open.enter_context(
                writing.writing(*self._settings, go_on=self._begun)
            )
            self._append(items)
            on_failure.pop_all()
        self.exhausted = False

    def on_end(self, stopped: bool) -> None:
        """Completes the file. A named pipe stays open at a stop, or a lock would end its reader."""
        if not (stopped and files.is_special(self._settings[0])):
            self._empty()

    def _empty(self) -> None:
        written, self._append = self._append and not self.exhausted, None
        self._open.close()
        self._begun = self._begun or bool(written)

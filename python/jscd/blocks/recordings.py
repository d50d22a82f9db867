"""Baseband from and to files and pipes, in every format that jscd knows."""

from contextlib import ExitStack

import numpy as np

from jscd import checks, files
from jscd.blocks.base import Block
from jscd.modem import recordings


class recording_source(Block):
    """Plays a recording once. With no `sample_format`, the file's name tells it."""

    def __init__(self, path: files.PathLike, sample_format: str | None = None) -> None:
        self.recording = recordings.Recording(path, sample_format)
        self._finished = False
        super().__init__(outputs=[np.complex64])
        self.set_blkd_input_timer_value(1)

    def finish(self) -> None:
        """End as if the recording did."""
        self._finished = True

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        samples = None
        with self.guarded():
            samples = None if self._finished else self.recording.read(output_items[0].size)
        if samples is None:
            return -1
        output_items[0][: samples.size] = samples
        return samples.size

    def on_end(self) -> None:
        self.finish()
        self.recording.close()


class recording_sink(Block):
    """Writes a recording, which appears when the flowgraph ends. WAV and SigMF store the `rate`."""

    def __init__(
        self, path: files.PathLike, sample_format: str | None = None, rate: float = 153600
    ) -> None:
        recordings.format_of(path, sample_format)
        if path != recordings.PIPE:
            files.check_writable(path)
        self._settings = (path, sample_format, checks.number("rate", rate, 1, 1e9))
        self._open = ExitStack()
        self._append: recordings.Append | None = None
        self._failed = False
        super().__init__([np.complex64])

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        if self._failed:
            return -1
        self._failed = True
        with self.guarded(), ExitStack() as on_failure:
            on_failure.push(self._open)
            self._append = self._append or self._open.enter_context(
                recordings.writing(*self._settings)
            )
            self._append(input_items[0])
            on_failure.pop_all()
            self._failed = False
        self.consume(0, input_items[0].size)
        return 0

    def on_end(self) -> None:
        self._append = None
        self._open.close()

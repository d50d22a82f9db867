"""Playing and recording one channel, through GNU Radio's audio blocks.

A pipe joins the flowgraph to its caller, so no Python runs in the threads that must keep time.
"""

import fcntl
import os
import re
import select
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from gnuradio import audio, blocks, gr
from jscd.arrays import Floats
from jscd.errors import InputError

_WAIT_SECONDS, _STALL_WAITS = 0.1, 50
_PIPE_BYTES = 2**20  # five seconds of recording, for while a picture is decoded
_QUEUED_SECONDS = 0.7  # the card drops what it still holds when it is closed


class _SoundCard:
    def __init__(self, name: str, rate: float, plays: bool) -> None:
        self._name, self._graph = name, gr.top_block()
        reading, writing = os.pipe()
        self._pipe, theirs = (writing, reading) if plays else (reading, writing)
        os.set_blocking(self._pipe, False)
        ends = blocks.file_descriptor_source if plays else blocks.file_descriptor_sink
        end = ends(gr.sizeof_float, theirs)
        try:
            with _in_one_line(name, rate):
                card = (audio.sink if plays else audio.source)(round(rate), name, True)
                self._graph.connect(*((end, card) if plays else (card, end)))
                self._graph.start()
        except InputError:
            os.close(self._pipe)
            raise
        self._waiter = threading.Thread(target=self._graph.wait, daemon=True)
        self._waiter.start()

    def close(self) -> None:
        """Stops at once."""
        self._graph.stop()
        os.close(self._pipe)

    def _check(self, waits: int) -> None:
        if waits > _STALL_WAITS or not self._waiter.is_alive():
            raise InputError(f"the sound card {self._name} has stopped; was it unplugged?")


class Speaker(_SoundCard):
    """A sound card's output. Raises InputError if it cannot be opened, or stops."""

    def __init__(self, name: str, rate: float) -> None:
        super().__init__(name, rate, plays=True)
        self._silence = np.zeros(round(_QUEUED_SECONDS * rate), np.float32)

    def write(self, samples: Floats, is_stopped: Callable[[], bool]) -> None:
        """Waits until the card has taken them."""
        left, waits = memoryview(samples.tobytes()), 0
        while left and not is_stopped():
            self._check(waits := waits + 1)
            if select.select([], [self._pipe], [], _WAIT_SECONDS)[1]:
                left, waits = left[os.write(self._pipe, left) :], 0

    def pause(self) -> None:
        """A sound card that is given nothing is silent."""

    def drain(self, is_stopped: Callable[[], bool]) -> None:
        """Waits until the last sample has been played."""
        self.write(self._silence, is_stopped)
        # The pipe's end ends the flowgraph, and close() still needs something to close.
        with open(os.devnull, "wb") as nothing:
            os.dup2(nothing.fileno(), self._pipe)
        for _ in range(_STALL_WAITS):
            self._waiter.join(0 if is_stopped() else _WAIT_SECONDS)


class Microphone(_SoundCard):
    """A sound card's input. Raises InputError if it cannot be opened, or stops."""

    def __init__(self, name: str, rate: float) -> None:
        super().__init__(name, rate, plays=False)
        with suppress(OSError):
            fcntl.fcntl(self._pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def close(self) -> None:
        """Empties the pipe until the flowgraph has stopped, or it would tell of a broken one."""
        self._graph.stop()
        for _ in range(_STALL_WAITS):
            with suppress(BlockingIOError):
                os.read(self._pipe, _PIPE_BYTES)
            self._waiter.join(_WAIT_SECONDS)
        super().close()

    def listen(self) -> Iterator[Floats]:
        """Stretches as they come, and empty ones while none does."""
        content, waits = b"", 0
        while True:
            if select.select([self._pipe], [], [], _WAIT_SECONDS)[0]:
                content, waits = content + os.read(self._pipe, _PIPE_BYTES), 0
            else:
                self._check(waits := waits + 1)
            samples = np.frombuffer(content, np.float32, len(content) // 4)
            content = content[samples.nbytes :]
            yield samples


@contextmanager
def _in_one_line(name: str, rate: float) -> Iterator[None]:
    """ALSA and GNU Radio print pages and raise a bare word, so the pages must tell the cause."""
    with tempfile.TemporaryFile() as log:
        kept, failure = {number: os.dup(number) for number in (1, 2)}, None
        try:
            for number in kept:
                os.dup2(log.fileno(), number)
            yield
        except RuntimeError as error:
            failure = error
        finally:
            for number, copy in kept.items():
                os.dup2(copy, number)
                os.close(copy)
        log.seek(0)
        said = log.read().decode(errors="replace")
    # GNU Radio would go on at another rate.
    if "unable to support sampling rate" in said:
        raise InputError(f"the sound card {name} does not take {rate:g} Hz: give another --rate")
    if failure:
        causes = re.findall(r"error: (?:\[.*?\]: )?(.+)", said) or [str(failure)]
        raise InputError(
            f"the sound card {name} cannot be opened: {causes[0].strip()}; "
            "`aplay -L` and `arecord -L` list the names"
        )

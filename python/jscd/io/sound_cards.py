"""Playing and recording one channel. A thread keeps the card's time, whatever its caller does."""

import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from jscd.arrays import Floats
from jscd.errors import InputError
from jscd.io import alsa, portaudio

_BLOCK_SECONDS, _STALL_SECONDS, _CLOSING_SECONDS = 0.1, 5, 1
_BLOCKS_AHEAD, _BLOCKS_BEHIND = 5, 300  # when playing, and while a picture is decoded
_TRAILING_BLOCKS = 7  # of silence: a card drops what it still holds when it is closed


def _opened(name: str, rate: float, plays: bool) -> Any:
    """A name that PortAudio does not list may still be ALSA's, such as plughw:1,0."""
    try:
        if name in portaudio.names(plays) or not alsa.is_there():
            return portaudio.Stream(name, rate, plays)
        return alsa.Stream(name, rate, plays)
    except OSError as error:
        listed = ", ".join(f'"{each}"' for each in portaudio.names(plays))
        advice = f"; there are {listed}" * bool(listed)
        raise InputError(f"the sound card {name} cannot be opened: {error}{advice}") from None


class _SoundCard:
    def __init__(self, name: str, rate: float, plays: bool) -> None:
        self._name, self._block = name, round(_BLOCK_SECONDS * rate)
        self._stream, self._is_closing = _opened(name, rate, plays), False
        self._blocks: queue.Queue[Floats] = queue.Queue(_BLOCKS_AHEAD if plays else _BLOCKS_BEHIND)
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Stops at once."""
        self._is_closing = True
        self._thread.join(_CLOSING_SECONDS)

    def _run(self) -> None:
        with suppress(OSError):
            try:
                while not self._is_closing:
                    self._move_a_block()
            finally:
                self._stream.close()

    def _move_a_block(self) -> None:
        raise NotImplementedError

    def _check(self, since: float) -> None:
        if time.monotonic() > since + _STALL_SECONDS or not self._thread.is_alive():
            raise InputError(f"the sound card {self._name} has stopped; was it unplugged?")


class Speaker(_SoundCard):
    """A sound card's output. Raises InputError if it cannot be opened, or stops."""

    def __init__(self, name: str, rate: float) -> None:
        super().__init__(name, rate, plays=True)

    def write(self, samples: Floats, is_stopped: Callable[[], bool]) -> None:
        """Waits until the card has nearly taken them."""
        for at in range(0, samples.size, self._block):
            since = time.monotonic()
            while not is_stopped():
                self._check(since)
                with suppress(queue.Full):
                    self._blocks.put(samples[at : at + self._block], timeout=_BLOCK_SECONDS)
                    break

    def pause(self) -> None:
        """A sound card that is given nothing is silent."""

    def drain(self, is_stopped: Callable[[], bool]) -> None:
        """Waits until the last sample has been played."""
        self.write(np.zeros(_TRAILING_BLOCKS * self._block, np.float32), is_stopped)
        since = time.monotonic()
        while self._blocks.unfinished_tasks and not is_stopped():
            self._check(since)
            time.sleep(_BLOCK_SECONDS / 5)

    def _move_a_block(self) -> None:
        with suppress(queue.Empty):
            self._stream.write(self._blocks.get(timeout=_BLOCK_SECONDS))
            self._blocks.task_done()


class Microphone(_SoundCard):
    """A sound card's input. Raises InputError if it cannot be opened, or stops."""

    def __init__(self, name: str, rate: float) -> None:
        super().__init__(name, rate, plays=False)

    def listen(self) -> Iterator[Floats]:
        """Stretches as they come, and empty ones while none does."""
        since = time.monotonic()
        while True:
            try:
                samples = self._blocks.get(timeout=2 * _BLOCK_SECONDS)
            except queue.Empty:
                self._check(since)
                samples = np.empty(0, np.float32)
            yield samples
            since = time.monotonic() if samples.size else since

    def _move_a_block(self) -> None:
        block = self._stream.read(self._block)
        while not self._is_closing:
            with suppress(queue.Full):
                self._blocks.put(block, timeout=_BLOCK_SECONDS)
                break

"""Sound cards on any system, through the sounddevice package."""

import functools
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from jscd.arrays import Floats

_DEFAULT = "default"
_LATENCY_SECONDS = 0.3


def names(plays: bool) -> dict[str, int | None]:
    """The cards that can play, or else record, with their numbers. Empty with no PortAudio."""
    try:
        cards = _library().query_devices()
    except OSError:
        return {}
    channels = "max_output_channels" if plays else "max_input_channels"
    found = {
        card["name"]: number for number, card in reversed(list(enumerate(cards))) if card[channels]
    }
    return ({_DEFAULT: None} if found else {}) | dict(reversed(found.items()))


class Stream:
    """One channel of floats. Every failure is an OSError."""

    def __init__(self, name: str, rate: float, plays: bool) -> None:
        kind = _library().OutputStream if plays else _library().InputStream
        if name not in (cards := names(plays)):
            raise OSError("there is none of that name")
        with _as_os_errors():
            self._stream = kind(rate, 0, cards[name], 1, "float32", _LATENCY_SECONDS)
            self._stream.start()

    def write(self, samples: Floats) -> None:
        """Waits until the card has taken them."""
        with _as_os_errors():
            self._stream.write(np.ascontiguousarray(samples, np.float32))

    def read(self, count: int) -> Floats:
        """Waits for that many."""
        with _as_os_errors():
            return self._stream.read(count)[0].ravel()

    def close(self) -> None:
        """Drops what the card still holds."""
        self._stream.close()


@functools.cache
def _would_abort() -> bool:
    """PortAudio 19.6 aborts the process under some short settings files of ALSA."""
    command = [sys.executable, "-c", "import sounddevice"]
    return sys.platform == "linux" and subprocess.run(command, capture_output=True).returncode < 0


def _library() -> Any:
    if _would_abort():
        raise OSError("PortAudio cannot start with these settings of ALSA")
    try:
        import sounddevice
    except ImportError:
        raise OSError("sound cards need an extra: pip install sounddevice") from None
    except Exception as error:  # its own kind, which cannot be imported now
        raise OSError(error) from None
    return sounddevice


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except _library().PortAudioError as error:
        raise OSError(
            str(error.args[0]).replace("Invalid sample rate", "give another --rate")
        ) from None

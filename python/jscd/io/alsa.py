"""A sound card by any of ALSA's names. PortAudio opens only those that it lists."""

import ctypes
import functools
import os
from contextlib import suppress
from typing import Any

import numpy as np

from jscd.arrays import Floats

_S16_LE, _INTERLEAVED, _NONBLOCK = 2, 3, 1
_LATENCY_MICROSECONDS = 300_000
_FULL_SCALE = 32767
_SAY_NOTHING = ctypes.CFUNCTYPE(None)(lambda: None)


def is_there() -> bool:
    """Whether this system has ALSA."""
    with suppress(OSError):
        return bool(_library())
    return False


class Stream:
    """Like portaudio.Stream. With no mono, it plays on both channels and records the first."""

    def __init__(self, name: str, rate: float, plays: bool) -> None:
        self._card = card = ctypes.c_void_p()
        # A busy card would keep it waiting.
        _checked(
            _library().snd_pcm_open(ctypes.byref(card), os.fsencode(name), not plays, _NONBLOCK)
        )
        _library().snd_pcm_nonblock(card, 0)
        for self._channels in 1, 2:
            layout = _S16_LE, _INTERLEAVED, self._channels, round(rate), 1, _LATENCY_MICROSECONDS
            if _library().snd_pcm_set_params(card, *layout) >= 0:
                return
        self.close()
        raise OSError(f"it does not take {rate:g} Hz: give another --rate")

    def write(self, samples: Floats) -> None:
        """Waits until the card has taken them."""
        frames = np.rint(samples.clip(-1, 1) * _FULL_SCALE).astype("<i2")
        self._move(_library().snd_pcm_writei, np.repeat(frames[:, None], self._channels, axis=1))

    def read(self, count: int) -> Floats:
        """Waits for that many."""
        self._move(_library().snd_pcm_readi, frames := np.zeros((count, self._channels), "<i2"))
        return frames[:, 0] / np.float32(_FULL_SCALE)

    def close(self) -> None:
        """Drops what the card still holds."""
        _library().snd_pcm_close(self._card)

    def _move(self, call: Any, frames: np.ndarray) -> None:
        while len(frames):
            if (count := call(self._card, frames.ctypes, ctypes.c_ulong(len(frames)))) < 0:
                _checked(_library().snd_pcm_recover(self._card, count, 1))
            frames = frames[max(count, 0) :]


@functools.cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL("libasound.so.2")
    library.snd_lib_error_set_handler(_SAY_NOTHING)
    library.snd_strerror.restype = ctypes.c_char_p
    return library


def _checked(result: int) -> None:
    if result < 0:
        raise OSError(_library().snd_strerror(result).decode())

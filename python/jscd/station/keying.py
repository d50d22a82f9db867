"""Keeping a transmitter keyed for just as long as its signal lasts."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from jscd.errors import InputError
from jscd.io.rigs import RIG, Rig
from jscd.options import Settings, Usage, number

LEAD = number("key_lead", (0, 10), 0.2, "S", "with --rig: seconds from keying to the signal")
TAIL = number("key_tail", (0, 10), 0.2, "S", "with --rig: seconds from the signal to the release")
LIMIT = number("key_limit", (1, 86400), 300, "S", "with --rig: the longest that it stays keyed")
OPTIONS = RIG, LEAD, TAIL, LIMIT

_STEP_SECONDS = 0.1

IsStopped = Callable[[], bool]


def usage(settings: Settings) -> Usage:
    """The options that have an effect."""
    return Usage(
        "",
        OPTIONS,
        {} if RIG.of(settings) else dict.fromkeys(OPTIONS[1:], "a sender with no --rig"),
    )


class KeyedOutput:
    """An output at `rate` samples a second, with the rig keyed from a write to the next pause."""

    def __init__(self, output: Any, rate: float, rig: Rig, settings: Settings) -> None:
        self._output, self._rate, self._rig = output, rate, rig
        self._lead, self._tail, self._limit = (o.of(settings) for o in (LEAD, TAIL, LIMIT))
        self._is_stopped: IsStopped = bool
        self._keyed_at = self._sent_by = 0.0
        self._is_closed = threading.Event()
        threading.Thread(target=self._release_at_a_stop, daemon=True).start()

    def write(self, samples: np.ndarray, is_stopped: IsStopped) -> None:
        """Keys the rig first, if need be."""
        self._is_stopped = is_stopped
        if not self._rig.is_keyed and not is_stopped():
            self._output.write(samples[:0], is_stopped)  # a pipe may be slow to open
            if is_stopped():
                return
            self._keyed_at = time.monotonic()
            self._rig.key(self._limit)
            self._wait_until(time.monotonic() + self._lead)
        step = max(round(_STEP_SECONDS * self._rate), 1)
        for part in (samples[at : at + step] for at in range(0, samples.size, step)):
            if is_stopped():
                return
            self._check()
            self._sent_by = max(self._sent_by, time.monotonic()) + part.size / self._rate
            self._output.write(part, is_stopped)

    def pause(self) -> None:
        """Releases the rig once all has been sent."""
        if self._rig.is_keyed:
            self._output.drain(self._is_stopped)
            self._wait_until(self._sent_by + self._tail)
            self._rig.release()

    def drain(self, is_stopped: IsStopped) -> None:
        """The same."""
        self.pause()

    def close(self) -> None:
        """Releases the rig at once."""
        self._is_closed.set()
        self._rig.release()

    def _check(self) -> None:
        if time.monotonic() > self._keyed_at + self._limit:
            raise InputError(f"the transmitter was released after --key-limit, {self._limit:g} s")
        self._rig.keep_alive()

    def _wait_until(self, moment: float) -> None:
        while (left := moment - time.monotonic()) > 0 and not self._is_stopped():
            self._check()
            time.sleep(min(left, _STEP_SECONDS))

    def _release_at_a_stop(self) -> None:
        """The output may be holding up the thread that writes."""
        while not self._is_closed.wait(_STEP_SECONDS):
            if self._is_stopped():
                with suppress(InputError):
                    self._rig.release()

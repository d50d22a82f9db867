"""Ending long work in good order at Ctrl-C or SIGTERM."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from jscd.io.system import system


class _CutShort(BaseException):
    pass


class Signals:
    """Call it to learn whether a signal has come. A second one raises KeyboardInterrupt."""

    def __init__(self) -> None:
        self._has_come = self._cuts_short = False

    def __call__(self) -> bool:
        """Whether a signal has come."""
        return self._has_come

    def stop(self) -> None:
        """As if one had, for work in another thread. It cuts no wait short."""
        self._has_come = True

    @contextmanager
    def cutting_short(self) -> Iterator[None]:
        """For a wait on a pipe, which may never end: a signal leaves the block at once."""
        with suppress(_CutShort):
            self._cuts_short = True
            try:
                yield
            finally:
                self._cuts_short = False

    def _catch(self, _number: int, _frame: object) -> None:
        if self._has_come:
            raise KeyboardInterrupt
        self._has_come = True
        if self._cuts_short:
            raise _CutShort


@contextmanager
def catching() -> Iterator[Signals]:
    """Takes over those signals for the time being."""
    signals, in_main = Signals(), threading.current_thread() is threading.main_thread()
    before = {n: signal.signal(n, signals._catch) for n in system.STOPPING_SIGNALS if in_main}
    try:
        yield signals
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

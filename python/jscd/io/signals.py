"""Ending long work in good order at Ctrl-C or SIGTERM."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def catching() -> Iterator[Callable[[], bool]]:
    """Gives a function that says whether a signal has come. A second one interrupts at once."""
    caught: list[int] = []

    def catch(number: int, _frame: object) -> None:
        if caught:
            raise KeyboardInterrupt
        caught.append(number)

    in_main = threading.current_thread() is threading.main_thread()
    before = {n: signal.signal(n, catch) for n in (signal.SIGINT, signal.SIGTERM) if in_main}
    try:
        yield lambda: bool(caught)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

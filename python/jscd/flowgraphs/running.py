"""Running a flowgraph to its end, or to a signal."""

import signal
import threading
import time
from collections.abc import Callable

from gnuradio import gr

_TICK_SECONDS = 0.2
_DRAIN_SECONDS = 5


def run(
    graph: gr.top_block,
    finish: Callable[[], None] | None = None,
    tick: Callable[[], bool] = lambda: False,
) -> bool:
    """Returns whether the run was cut short, by Ctrl-C, SIGTERM, or a `tick` that returned True.

    To cut it short, `finish` asks the source to end, so that what is under way gets through.
    Without one, at a second signal, or if the graph does not drain, it is stopped.
    """
    signals: list[int] = []
    numbers = (
        (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread()
        else ()
    )
    before = [signal.signal(number, lambda number, _: signals.append(number)) for number in numbers]
    graph.start()
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    cut_at = None
    while waiter.is_alive():
        waiter.join(_TICK_SECONDS)
        if tick() or signals or cut_at:
            cut_at = cut_at or time.monotonic()
            patient = len(signals) < 2 and time.monotonic() - cut_at < _DRAIN_SECONDS
            (finish if finish and patient else graph.stop)()
    for number, handler in zip(numbers, before, strict=True):
        signal.signal(number, handler)
    return cut_at is not None

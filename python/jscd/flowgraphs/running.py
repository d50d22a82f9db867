"""Running a flowgraph to its end."""

import threading
from collections.abc import Callable

from gnuradio import gr

_TICK_SECONDS = 0.1


def run(graph: gr.top_block, is_over: Callable[[], bool]) -> None:
    """Runs the flowgraph to its end, or until `is_over` says so."""
    graph.start()
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    while waiter.is_alive():
        waiter.join(_TICK_SECONDS)
        if is_over():
            graph.stop()

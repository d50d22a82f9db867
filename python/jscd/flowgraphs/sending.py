"""Pictures to baseband."""

from typing import Any

from gnuradio import gr
from jscd.flowgraphs.running import run


def send(source: Any, transmitter: Any, modulator: Any, sink: Any) -> None:
    """Runs until the pictures end. A signal stops it at once: a transmitter must obey."""
    graph = gr.top_block()
    graph.msg_connect(source, "out", transmitter, "in")
    graph.connect(transmitter, modulator, sink)
    run(graph)

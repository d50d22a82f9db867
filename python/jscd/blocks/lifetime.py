"""How long a block lives, and when its buffers are freed.

A flowgraph does not keep its Python blocks alive, and crashes on one that was collected. So a block
is held here from when it is connected, and by its flowgraph from when that starts. When nothing
holds it, it is emptied and kept for good, since a hierarchical block may still contain it. To empty
it any earlier would crash: its neighbours' threads and unlock() use its buffers.
"""

import gc
import re
import threading
import weakref
from collections.abc import Iterable
from typing import Any

from gnuradio import gr

blocks_by_alias: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
"""Our blocks, by the names that GNU Radio's edges and subscriptions give them."""

_held: set["KeptBlock"] = set()
_starting = threading.Lock()


class Flowgraph:
    """Our blocks in one top block, and its edges, as they were when it last started."""

    def __init__(self, graph: gr.top_block | None = None) -> None:
        self._graph = weakref.ref(graph) if graph else lambda: None
        self.edges: list[tuple[str, str, str, str]] = []
        """A writer's alias and port, and a reader's."""
        self.blocks: set[Any] = set()
        self.measuring = threading.Lock()

    @staticmethod
    def holding(alias: str) -> "Flowgraph | None":
        """The newest that has a block of that name. No block is told, so Python is asked."""
        kinds = [gr.top_block]
        for kind in kinds:
            kinds += kind.__subclasses__()
        graphs = [g for g in gc.get_referrers(*kinds) if type(g) in kinds and "_impl" in vars(g)]
        for graph in sorted(graphs, key=lambda each: -each.unique_id()):
            if any(alias in edge[::2] for edge in _edges_of(graph)):
                if "_jscd_blocks" not in vars(graph):
                    graph._jscd_blocks = Flowgraph(graph)
                    weakref.finalize(graph, _halt, graph.to_top_block())
                return graph._jscd_blocks
        return None

    def read_edges(self) -> None:
        """Takes up the blocks that are connected now, and lets go of the others."""
        self.edges = _edges_of(graph) if (graph := self._graph()) else []
        blocks = {blocks_by_alias.get(alias) for edge in self.edges for alias in edge[::2]} - {None}
        for block in self.blocks - blocks:
            block._let_go()
        self.blocks = blocks


class KeptBlock(gr.basic_block):
    """A block that need not be given a name."""

    _detail: Any = None
    _last_run: Any = staticmethod(lambda: None)
    _is_kept_for_good = False

    def to_basic_block(self) -> Any:
        """Called by a flowgraph that connects or disconnects it."""
        self._hold()
        return super().to_basic_block()

    def __del__(self) -> None:
        if self._detail and _held is not None:  # it is None while Python exits
            self._keep_for_good()

    def _keep_for_good(self) -> None:
        self._hold()
        self._is_kept_for_good = True
        if self.detail() is self._detail:  # or else another flowgraph is just starting it
            self._detail = None
            self.set_detail(None)
            self._empty()

    def _empty(self) -> None:
        """Lets go of all that is large."""

    @property
    def _flowgraph(self) -> "Flowgraph":
        return self._last_run() or Flowgraph()

    def _hold(self) -> None:
        _held.add(self)
        blocks_by_alias[self.alias()] = self

    def _note_start(self) -> bool:
        """Whether it follows an unlock(), which keeps a block's detail. A new run replaces it."""
        self._hold()
        is_resumed, self._detail = self.detail() is self._detail, self.detail()
        with _starting:
            if flowgraph := self._last_run() if is_resumed else Flowgraph.holding(self.alias()):
                flowgraph.read_edges()
                self._last_run = weakref.ref(flowgraph)
            else:
                self._is_kept_for_good = True
        return is_resumed

    def _let_go(self) -> None:
        if self._detail and not self._is_kept_for_good:
            _held.discard(self)


def are_ours(aliases: Iterable[str]) -> bool:
    """Whether none of those is a stock block."""
    return all(alias in blocks_by_alias for alias in aliases)


def _edges_of(graph: gr.top_block) -> list[tuple[str, str, str, str]]:
    return re.findall(r"(?m)^(.*?):(\w+)->(.*):(\w+)$", graph.edge_list() + graph.msg_edge_list())


def _halt(native: Any) -> None:
    """C++ stops a flowgraph that is freed, but with the GIL held, which hangs a Python block."""
    gr.top_block_stop_unlocked(native)
    gr.top_block_wait_unlocked(native)
    native.disconnect_all()  # a kept block's callback may hold the graph, and so its stock blocks

"""What the blocks must know of their flowgraph, and GNU Radio does not tell them.

A flowgraph does not keep its Python blocks alive, and crashes on one that was collected. A block
cannot tell lock() from the end of the run. So this module wraps the flowgraph's own methods: each
graph then holds the blocks connected in it, and tells ours of a lock.
"""

import atexit
import gc
import time
import weakref
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from gnuradio import gr
from jscd.blocks import buffers

_SETTLE_SECONDS = 0.02

# Our blocks and all hierarchical ones, by the number of their C++ half.
_python_halves: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()


class Member:
    """The part of a block that this module talks to."""

    locked = False
    """Whether its flowgraph is between lock() and the end of unlock()."""
    working = False
    """Whether the scheduler's thread for it is alive."""
    has_been_unlocked = False
    """Whether the scheduler has reset its buffers in this run."""

    def is_ready_for_lock(self) -> bool:
        """Whether it could save what waits at its inputs."""
        return True

    def after_unlock(self) -> None:
        """The flowgraph has started again, with this block or without it."""
        raise NotImplementedError


class _Record:
    """Kept on each hierarchical block, and so freed with it."""

    def __init__(self) -> None:
        self.connections: Counter[int] = Counter()
        self.blocks: dict[int, Any] = {}
        self.parent: Callable[[], Any] = lambda: None
        self.locks = 0
        self.at_lock: list[Any] = []

    @staticmethod
    def of(graph: Any) -> "_Record":
        _python_halves[graph.unique_id()] = graph
        return vars(graph).setdefault("_jscd_record", _Record())


def enrol(block: Any) -> None:
    """Lets the flowgraphs that the block is connected in keep it alive."""
    _python_halves[block.unique_id()] = block


def _leaves(graph: Any) -> Iterator[Any]:
    for block in vars(graph).get("_jscd_record", _Record()).blocks.values():
        yield from _leaves(block) if isinstance(block, gr.hier_block2) else [block]


def _counting(name: str, change: int) -> Callable[..., None]:
    def method(graph: Any, *ends: Any) -> None:
        getattr(graph._impl, name)(*ends)
        record = _Record.of(graph)
        for end in ends:
            if isinstance(end, gr.gr_python.basic_block) and end.unique_id() != graph.unique_id():
                number = end.unique_id()
                record.connections[number] += change
                record.blocks[number] = _python_halves.get(number) or gr.cast_to_block_sptr(end)
                if isinstance(inner := record.blocks[number], gr.hier_block2):
                    _Record.of(inner).parent = weakref.ref(graph)
                if record.connections[number] <= 0:
                    del record.connections[number], record.blocks[number]

    return method


def _disconnect_all(graph: Any) -> None:
    graph._impl.disconnect_all()
    _Record.of(graph).connections.clear()
    _Record.of(graph).blocks.clear()


def _lock(graph: Any) -> None:
    record = _Record.of(graph)
    if not record.locks:
        record.at_lock = list(_leaves(graph))
        while not all(member.is_ready_for_lock() for member in _ours(record.at_lock)):
            time.sleep(_SETTLE_SECONDS / 10)
        for member in _ours(record.at_lock):
            member.locked = True
    record.locks += 1
    graph._impl.lock()


def _unlock(graph: Any) -> None:
    record = _Record.of(graph)
    record.locks = max(record.locks - 1, 0)
    blocks, record.at_lock = ([], record.at_lock) if record.locks else (record.at_lock, [])
    members, staying = _ours(blocks), _ours(list(_leaves(graph))) if not record.locks else []
    try:
        if members:
            _wait_until_still(members, blocks)
            buffers.save_unread(graph.edge_list(), blocks, staying)
    finally:
        _stock_unlock(graph)
        for member in {*members, *staying}:
            member.after_unlock()


def _at_the_top(name: str) -> Callable[[Any], None]:
    """A hierarchical block's own unlock() holds the GIL while it waits for Python blocks."""

    def method(inner: Any) -> None:
        getattr(_Record.of(inner).parent() or inner._impl, name)()

    return method


def _halt(graph: Any) -> None:
    """In C++ a running flowgraph is stopped as it is freed, but with the GIL held, which hangs."""
    record = vars(graph).get("_jscd_record")
    if (
        record
        and not record.locks
        and any(member.working for member in _ours(list(_leaves(graph))))
    ):
        graph.stop()
        gr.top_block_wait_unlocked(graph._impl)


@atexit.register
def _halt_all() -> None:
    for graph in list(_python_halves.values()):
        if isinstance(graph, gr.top_block):
            _halt(graph)


def _ours(blocks: list[Any]) -> list[Any]:
    return [block for block in blocks if isinstance(block, Member)]


def _wait_until_still(members: list[Member], blocks: list[Any]) -> None:
    """Each thread finishes the call that it is in. A stock block's shows only in its counts."""
    before = None
    while True:
        now = [buffers.counts(block) for block in blocks]
        if now == before and not any(member.working for member in members):
            return
        before = now
        time.sleep(_SETTLE_SECONDS)


def _uncover_wrappers() -> None:
    """A later GNU Radio copies the stock methods onto each new flowgraph, which would hide ours."""
    for graph in gc.get_objects():
        if issubclass(type(graph), gr.hier_block2):
            for name in vars(graph).keys() & vars(gr.hier_block2).keys():
                delattr(graph, name)


_stock_unlock = gr.top_block.unlock
gr.top_block.lock, gr.top_block.unlock, gr.top_block.__del__ = _lock, _unlock, _halt
gr.hier_block2.lock, gr.hier_block2.unlock = _at_the_top("lock"), _at_the_top("unlock")
gr.hier_block2.disconnect_all = _disconnect_all
for _kind in "primitive_", "primitive_msg_":
    setattr(gr.hier_block2, f"{_kind}connect", _counting(f"{_kind}connect", 1))
    setattr(gr.hier_block2, f"{_kind}disconnect", _counting(f"{_kind}disconnect", -1))

_uncover_wrappers()

"""Running the parts of one job on all cores, with the results that one core gives."""

import collections
import contextvars
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

_Part = TypeVar("_Part")
_Result = TypeVar("_Result")
_VALUES_A_THREAD = 2**17
_IS_ALONE = contextvars.ContextVar("is_alone", default=False)


def usable_cores() -> int:
    """The cores that this process may run on, or 1 inside on_one_core()."""
    if _IS_ALONE.get():
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def cores_for(values: int) -> int:
    """As many as are worth a thread each, for a job on so many values."""
    return min(usable_cores(), 1 + values // _VALUES_A_THREAD)


def on_one_core(function: Callable[[_Part], _Result], part: _Part) -> _Result:
    """Calls it so that it starts no threads, for a worker that has others beside it."""
    before = _IS_ALONE.set(True)
    try:
        return function(part)
    finally:
        _IS_ALONE.reset(before)


def on_all_cores(function: Callable[[_Part], _Result], parts: Iterable[_Part]) -> Iterator[_Result]:
    """Like map(). It works only a little ahead, so a caller may stop early.

    >>> list(on_all_cores(abs, [-1, 2, -3]))
    [1, 2, 3]
    """
    parts = list(parts)
    if (count := min(usable_cores(), len(parts))) < 2:
        yield from map(function, parts)
        return
    started: collections.deque[Future[_Result]] = collections.deque()
    pool = ThreadPoolExecutor(count)
    try:
        for index, part in enumerate(parts):
            try:
                started.append(pool.submit(on_one_core, function, part))
            except RuntimeError:  # Python is exiting, or has no thread to give
                yield from (future.result() for future in started)
                yield from map(function, parts[index:])
                return
            if len(started) > count:
                yield started.popleft().result()
        yield from (future.result() for future in started)
    finally:
        pool.shutdown(cancel_futures=True)

"""Where an experiment's jobs run: on this machine's cores, or on a Dask cluster."""

import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from jscd.cores import on_one_core
from jscd.errors import InputError

_CONNECT_SECONDS = 10
_QUEUED_A_WORKER = 3
_MOST_ON_WINDOWS = 61  # processes

Run = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
"""Applies a function to jobs, and yields the results as they finish."""


def workers(count: int, processes: bool, scheduler: Any) -> AbstractContextManager[Run]:
    """A Dask cluster's if there is one, or else `count` processes or threads."""
    if scheduler:
        return cluster_workers(getattr(scheduler, "scheduler_address", scheduler))
    return local_workers(count) if processes else _threads(count)


@contextmanager
def _threads(count: int) -> Iterator[Run]:
    """The kernels release the GIL. Unlike processes, these need no guard in the main script."""
    if count == 1:
        yield lambda function, jobs: (on_one_core(function, job) for job in jobs)
        return
    pool = futures.ThreadPoolExecutor(count)
    try:
        yield lambda function, jobs: _as_finished(pool, function, jobs, lambda: count)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def local_workers(count: int) -> Iterator[Run]:
    """Runs jobs in `count` processes."""
    # Each process has a core of its own, so a pool of BLAS threads would only contend.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    count = min(count, _MOST_ON_WINDOWS) if os.name == "nt" else count
    pool = futures.ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield lambda function, jobs: _as_finished(pool, function, jobs, lambda: count)
    except futures.BrokenExecutor:
        raise InputError("a worker process died; run the same command again to go on") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster_workers(address: str) -> Iterator[Run]:
    """Runs jobs on the Dask cluster whose scheduler is at that address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: {error}") from None
    with client:
        pool = client.get_executor(pure=False)
        yield lambda function, jobs: _as_finished(
            pool, function, jobs, lambda: sum(client.nthreads().values())
        )


def _as_finished(
    pool: futures.Executor,
    function: Callable[[Any], Any],
    jobs: Iterable[Any],
    workers: Callable[[], int],
) -> Iterator[Any]:
    """Only a few jobs are out at a time, since each carries its picture."""
    waiting, running = iter(jobs), set[futures.Future]()
    while True:
        room = max(_QUEUED_A_WORKER * max(workers(), 1) - len(running), 0)
        running |= {
            pool.submit(on_one_core, function, job) for job in itertools.islice(waiting, room)
        }
        if not running:
            return
        done, running = futures.wait(running, return_when=futures.FIRST_COMPLETED)
        yield from (future.result() for future in done)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

"""Timing two jobs in turn, so that both meet the same moods of the machine."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

JSCD = str(Path(sys.executable).with_name("jscd"))

Timed = Callable[[], float]
"""Runs a job and returns its seconds."""


class Ratio(NamedTuple):
    """Our speed over the peer's: the median of the rounds, and their quartiles."""

    median: float
    low: float
    high: float
    our_seconds: float
    peer_seconds: float


def wall(job: Callable[[], object]) -> Timed:
    """The job, timed by the clock on the wall."""

    def timed() -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return timed


def compare(ours: Timed, peer: Timed, rounds: int = 15) -> Ratio:
    """Runs both jobs in turn, `rounds` times."""
    seconds = np.array([(ours(), peer()) for _ in range(rounds)])
    median, low, high = np.percentile(seconds[:, 1] / seconds[:, 0], [50, 25, 75])
    return Ratio(median, low, high, *np.median(seconds, axis=0))


def usage(command: Sequence[object], status: int = 0) -> tuple[float, float]:
    """A command's CPU seconds and peak megabytes."""
    process = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, code, used = os.wait4(process.pid, 0)
    require(os.waitstatus_to_exitcode(code) == status, f"{command} ended with the wrong status")
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def require(holds: object, complaint: str) -> None:
    """A time counts only if the work was done right."""
    if not holds:
        raise SystemExit(complaint)

import os
import sys
import threading

import numpy as np
import pytest

import jscd
from helpers import run
from jscd import cores
from jscd.experiments import workers


@pytest.fixture
def five_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(5), raising=False)


@pytest.mark.parametrize("scheme", ["hybrid", "layered"])
def test_all_cores_give_the_picture_of_one(scheme, colour, five_cores):
    picture = np.tile(colour, (3, 3, 1))[:540, :600]
    sent = jscd.encode(picture, scheme, modulation="auto", symbols=60_000, design_snr=8)
    heard = jscd.Channel("awgn", 8)(sent)
    alone = cores.on_one_core(jscd.decode, heard)
    assert np.array_equal(jscd.decode(heard).picture, alone.picture)


def test_parts_run_side_by_side_and_start_no_more_threads(five_cores):
    meeting = threading.Barrier(5, timeout=60)
    inner = cores.on_all_cores(lambda _: (meeting.wait(), cores.usable_cores())[1], range(5))
    assert list(inner) == [1] * 5 and cores.usable_cores() == 5


def test_a_caller_that_stops_early_saves_the_rest(five_cores):
    done = []
    results = cores.on_all_cores(done.append, range(100))
    next(results)
    results.close()
    assert len(done) <= 6


def cores_seen(_):
    return cores.usable_cores()


@pytest.mark.parametrize("count", [1, 2])
def test_a_sweeps_workers_keep_to_one_core(count, five_cores):
    with workers.workers(count, processes=False, scheduler=None) as run_all:
        assert list(run_all(cores_seen, range(3))) == [1, 1, 1]


def test_parts_still_run_while_python_exits():
    program = (
        "import atexit; from jscd.cores import on_all_cores;"
        "atexit.register(lambda: print(sum(on_all_cores(abs, range(5)))))"
    )
    assert run(sys.executable, "-c", program).stdout == "10\n"

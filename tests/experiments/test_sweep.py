import csv
import os
import signal

import numpy as np
import pytest

import jscd
import optional
from helpers import JSCD, refused, run, start, wait_for
from jscd.experiments.trials import channel_for
from jscd.source.network import Network, shipped_network
from optional import needs

distributed = optional.module("distributed")

OPTIONS = (
    "sent.png",
    "--scheme",
    "layered,spiht",
    "--decoder",
    "sova,list",
    "--channel",
    "awgn,bsc",
)
OPTIONS += ("--snr", "-2:1:1", "--ber", "0.02", "--trials", "40", "--max-size", "96")


@pytest.fixture(scope="module")
def folder(tmp_path_factory, colour):
    folder = tmp_path_factory.mktemp("sweep")
    jscd.save_picture(folder / "sent.png", colour)
    run(JSCD, "sweep", *OPTIONS, "-o", "whole.csv", cwd=folder)
    return folder


def lines_in(path):
    return len(path.read_bytes().splitlines()) if path.exists() else 0


def test_the_table_holds_what_the_library_measures(folder):
    rows = list(csv.DictReader((folder / "whole.csv").read_text().splitlines()))
    assert len(rows) == 3 * 5 and jscd.load_picture(folder / "whole.png").ndim == 3
    (row,) = (r for r in rows if (r["decoder"], r["snr_db"]) == ("list", "-1.0"))
    picture = jscd.load_picture(folder / "sent.png", 96)
    symbols = jscd.encode(picture, "spiht")
    draws = [channel_for(picture, "awgn", -1, 0, trial)(symbols) for trial in range(40)]
    values = [
        jscd.psnr(picture, p)
        for llrs in draws
        for p in jscd.experiments.trials.receive_all(llrs, [jscd.Receiver("list")])
    ]
    assert float(row["psnr_db"]) == pytest.approx(np.mean(values), abs=1e-3)
    assert float(row["psnr_standard_error"]) == pytest.approx(
        np.std(values, ddof=1) / 40**0.5, abs=1e-3
    )


def test_a_killed_sweep_goes_on_to_the_same_numbers(folder):
    journal = folder / "killed.journal"
    with start(JSCD, "sweep", *OPTIONS, "-o", "killed.csv", "--jobs", 1, cwd=folder) as sweep:
        wait_for(lambda: lines_in(journal) > 20)
        sweep.kill()
    kept = journal.read_bytes()
    assert lines_in(journal) < lines_in(folder / "whole.journal")
    journal.write_bytes(kept + b'[12345, "lay')
    run(JSCD, "sweep", *OPTIONS, "-o", "killed.csv", "--jobs", 3, cwd=folder)
    assert journal.read_bytes().startswith(kept) and lines_in(journal) == lines_in(
        folder / "whole.journal"
    )
    assert (folder / "killed.csv").read_text() == (folder / "whole.csv").read_text()


def test_other_settings_never_share_a_journal(folder):
    assert "other settings" in refused(
        "sweep", *OPTIONS, "-o", "whole.csv", "--seed", 1, cwd=folder
    )


@needs("linux")
def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(folder):
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "n_workers": 2,
        "threads_per_worker": 1,
    }
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        with start(
            JSCD,
            "sweep",
            *OPTIONS,
            "-o",
            "dask.csv",
            "--scheduler",
            cluster.scheduler_address,
            cwd=folder,
        ) as sweep:
            wait_for(lambda: lines_in(folder / "dask.journal") > 10 or sweep.poll())
            os.kill(victim, signal.SIGKILL)
            assert lines_in(folder / "dask.journal") < lines_in(folder / "whole.journal")
            assert sweep.wait(120) == 0, sweep.stderr.read().decode()
    assert (folder / "dask.csv").read_text() == (folder / "whole.csv").read_text()


def test_a_network_is_known_by_its_weights_and_not_by_its_file(folder):
    words = "sweep", "sent.png", "--snr=0", "--trials=1", "--max-size=48", "--jobs=1", "-o", "n.csv"
    shipped_network().save(folder / "mine")
    run(JSCD, *words, "--enhance", "mine", cwd=folder)
    Network(bytes(len(shipped_network().weights))).save(folder / "mine")
    assert "other settings" in refused(*words, "--enhance", "mine", cwd=folder)

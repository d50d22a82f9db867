"""The verbs on complex symbols."""

import csv
import json

import numpy as np
import pytest
from benchmarks.air import Air, noise

import jscd
from helpers import JSCD, refused, run

PLANS = [("--scheme", "hybrid"), ("--modulation", "auto", "--design-snr", 9)]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch, picture_file):
    monkeypatch.chdir(tmp_path)


def quality(path):
    return jscd.psnr(jscd.load_picture("sent.png"), jscd.load_picture(path))


@pytest.mark.parametrize("plan", PLANS)
def test_encode_decode_and_simulate_agree(plan, rng):
    status = json.loads(
        run(JSCD, "encode", "sent.png", "-o", "a.cf32", *plan, "--seconds", 0.5, "--json").stdout
    )
    symbols = np.fromfile("a.cf32", "<c8")
    assert status["symbols"] == symbols.size and 0.49 < status["seconds"] <= 0.5
    (symbols + noise(symbols.size, rng) * np.float32(0.1**0.5)).tofile("heard")
    run(JSCD, "decode", "heard", "-o", "a.png")
    assert not run(
        JSCD, "simulate", "sent.png", "-o", "b.png", *plan, "--seconds", 0.5, "--snr", 10
    ).stderr
    assert quality("a.png") > 30 and quality("a.png") == pytest.approx(quality("b.png"), abs=0.15)


@pytest.mark.parametrize("plan", PLANS)
def test_tx_and_rx(plan):
    assert not run(JSCD, "tx", "sent.png", "-o", "a.cf32", *plan).stderr
    Air(10)(np.fromfile("a.cf32", "c8")).tofile("b.cf32")
    assert (
        quality(json.loads(run(JSCD, "rx", "b.cf32", "-o", "out", "--json").stdout)["output"]) > 32
    )


def test_a_sweep_sets_them_beside_a_scheme_of_bits():
    options = "--scheme", "hybrid,layered,spiht", "--modulation", "16qam", "--design-snr", 8
    run(JSCD, "sweep", "sent.png", *options, "--snr", "8,16", "--trials", 2, "--jobs", 1)
    with open("sweep.csv") as table:
        got = {
            (r["scheme"], float(r["snr_db"])): float(r["psnr_db"]) for r in csv.DictReader(table)
        }
    assert got["hybrid", 16] > got["layered", 16] == got["layered", 8] > got["spiht", 8]


@pytest.mark.parametrize(("verb", "has_spiht"), [("tx", False), ("rx", True), ("simulate", True)])
def test_the_help_names_only_schemes_that_take_an_option_at_that_end(verb, has_spiht):
    words = run(JSCD, verb, "--help").stdout.split()
    owners = " ".join(words).rpartition("--model FILE")[2].partition(":")[0]
    assert "layered" in owners and ("spiht" in owners) == has_spiht


def test_what_cannot_work_is_one_line():
    assert "no complex symbols" in refused("simulate", "-o", "a.png", *PLANS[0], "--channel", "bsc")
    assert "sends bits" in refused(
        "tx", "sent.png", "-o", "a.cf32", "--scheme", "vq", *PLANS[1][:2]
    )
    done = run(JSCD, "encode", "sent.png", "-o", "a", *PLANS[0], "--modulation", "bpsk")
    assert "--modulation has no effect on hybrid when it is bpsk" in done.stderr
    np.fromfile("a", "c8")[:900].tofile("b")
    assert "no stream header" in refused("decode", "b", "-o", "b.png", status=1)

"""jscd.sweep with a researcher's own links and channels, and the baselines."""

import csv
import importlib
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest
from scipy import special

import jscd
import optional
from helpers import JSCD, ROOT, refused, run
from jscd.experiments import codecs
from jscd.experiments.fingerprint import digest_of
from optional import needs

distributed = optional.module("distributed")

PICTURE = jscd.load_picture(jscd.SAMPLE, 48)
MODULE = """
import numpy as np

STEP = 1

def helper(bits):
    return np.packbits(bits) // STEP * STEP

class Pixels:
    def encode(self, picture):
        self.shape = picture.shape
        return 2.0 * np.unpackbits(picture) - 1

    def decode(self, llrs):
        return helper(llrs > 0).reshape(self.shape)

class Broken(Pixels):
    def decode(self, llrs):
        return 1 / 0

def noisy(symbols, snr, rng):
    variance = 0.5 / 10 ** (snr / 10)
    return 2 * (symbols + variance**0.5 * rng.standard_normal(symbols.size)) / variance
"""


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("mine.py").write_text(MODULE)
    jscd.save_picture("a.png", PICTURE)
    yield importlib.import_module("mine")
    del sys.modules["mine"]


def sweep(links, **settings):
    return jscd.sweep([PICTURE], links, **{"snr": [0, 4], "trials": 3, "enhance": "off"} | settings)


class Analog:
    """Two samples a symbol, with no code."""

    def encode(self, picture):
        self.shape = picture.shape
        return ((picture.ravel() - 128.0) / 181).view(complex)

    def decode(self, soft):
        values = soft.evidence / (2 * soft.precision)
        return (128 + 128 * values).round().clip(0, 255).astype(np.uint8).reshape(self.shape)


@pytest.mark.parametrize("own_channel", [False, True])
def test_uncoded_pixels_give_what_theory_says(own_channel, mine):
    flat = np.full((64, 64), 128, np.uint8)
    (row,) = jscd.sweep(
        flat, {"p": mine.Pixels()}, snr=1, channel=mine.noisy if own_channel else "awgn"
    )
    chance, steps = special.erfc(10**0.05) / 2, 2.0 ** np.arange(8) * [1, 1, 1, 1, 1, 1, 1, -1]
    error = chance * (1 - chance) * (steps**2).sum() + (chance * steps.sum()) ** 2
    assert row["psnr_db"] == pytest.approx(
        10 * np.log10(255**2 / error), abs=4 * row["psnr_standard_error"]
    )
    assert (row["scheme"], row["symbols"], row["channel"]) == (
        "p",
        8 * 64**2,
        "noisy" if own_channel else "awgn",
    )


def test_a_complex_link_gets_a_soft_and_a_budget_in_symbols_a_sample():
    links = {
        "analog": Analog(),
        "ours": "hybrid",
        "qam": {"scheme": "webp", "modulation": "auto", "design_snr": 18},
    }
    analog, ours, qam = jscd.sweep(
        picture := jscd.load_picture(jscd.SAMPLE, 96),
        links,
        snr=20,
        trials=2,
        symbols_per_sample="1/2",
    )
    assert analog["psnr_db"] == pytest.approx(20 + 20 * np.log10(255 / 128), abs=0.5)
    assert analog["symbols"] == qam["symbols"] == picture.size // 2 >= ours["symbols"]
    assert min(qam["psnr_db"], ours["psnr_db"]) > analog["psnr_db"]


def test_links_meet_the_same_noise_however_the_work_is_split(mine):
    links = {"one": mine.Pixels(), "two": mine.Pixels(), "ours": "layered"}
    rows = sweep(links, channel=["awgn", mine.noisy], trials=12)
    assert [row | {"scheme": "two"} for row in rows[:4]] == rows[4:8]
    assert rows == sweep(links, channel=["awgn", mine.noisy], trials=12, jobs=3)
    assert rows == sweep(links, channel=["awgn", mine.noisy], trials=12, jobs=2, processes=True)


def test_a_link_that_no_worker_can_import_runs_on_a_dask_cluster():
    class Local:
        def encode(self, picture):
            return 2.0 * np.unpackbits(picture) - 1

        def decode(self, llrs):
            return np.packbits(llrs > 0).reshape(48, 48, 3)

    with distributed.LocalCluster(
        host="127.0.0.1", dashboard_address="127.0.0.1:0", n_workers=1
    ) as cluster:
        assert sweep([Local()], scheduler=cluster, journal="j") == sweep([Local()])


@pytest.mark.parametrize(
    ("method", "wrong", "cause"),
    [
        (
            "encode",
            lambda self, picture: 1 / 0,
            r"in encode\(\), raised ZeroDivisionError at .*test_own_parts.py:",
        ),
        (
            "encode",
            lambda self, picture: np.ones(99999),
            "sends 99999 symbols, and the budget is 60000",
        ),
        ("encode", lambda self, picture: np.full(9, 1.1), "a mean power of 1.21"),
        ("encode", lambda self, picture: np.full(9, np.nan), "a mean power of nan"),
        (
            "encode",
            lambda self, picture: np.ones((3, 3)),
            r"one row .* not float64 of shape \(3, 3\)",
        ),
        ("encode", lambda self, picture: np.unpackbits(picture), "signed numbers, not uint8"),
        (
            "decode",
            lambda self, llrs: PICTURE[0],
            r"uint8 of shape \(48, 48, 3\), not uint8 of shape \(48, 3\)",
        ),
        ("decode", lambda self, llrs: PICTURE / 255, "not float64"),
        ("decode", lambda self, llrs: sys.exit(), "SystemExit"),
    ],
)
def test_a_link_that_breaks_a_rule_is_named_and_the_rest_is_kept(method, wrong, cause, mine):
    bad = type("Bad", (mine.Pixels,), {method: wrong})()
    with pytest.raises(jscd.LinkError, match=f"the link bad.*{cause}") as raised:
        sweep({"bad": bad, "good": mine.Pixels()}, symbols=60000, journal="j")
    assert raised.value.rows == sweep({"good": mine.Pixels()})
    assert len(Path("j").read_text().splitlines()) == 1 + 6


def test_a_channel_that_breaks_a_rule_is_named():
    with pytest.raises(jscd.LinkError, match="the channel short must give one row of"):
        sweep("layered", channel={"short": lambda symbols, snr, rng: symbols[1:]})


def trials_in_the_journal():
    return len(Path("j").read_text().splitlines())


def test_a_journal_serves_a_link_until_anything_that_it_uses_changes(mine):
    class Scaled(mine.Pixels):
        def __init__(self, gain):
            self.gain = gain

        def decode(self, llrs):
            return super().decode(self.gain * llrs + float(Path("bias").read_text()))

    def is_fresh(gain=1.0, channel=mine.noisy):
        before = trials_in_the_journal() if Path("j").exists() else 0
        rows = sweep({"a": Scaled(gain)}, channel={"c": channel}, journal="j")
        assert rows == sweep({"a": Scaled(gain)}, channel={"c": channel})
        return trials_in_the_journal() > before

    Path("bias").write_text("0")
    assert is_fresh() and not is_fresh() and is_fresh(2.0) and not is_fresh()
    mine.STEP = 2
    assert is_fresh()
    Path("bias").write_text("1")
    assert is_fresh() and not is_fresh() and is_fresh(channel=lambda *given: 2 * mine.noisy(*given))


def test_a_change_that_no_trial_shows_still_changes_the_digest(mine):
    before = digest_of(mine.Pixels())
    assert digest_of(importlib.reload(mine).Pixels()) == before
    Path("mine.py").write_text(
        MODULE.replace("return np.packbits", "return None if bits is None else np.packbits")
    )
    assert digest_of(importlib.reload(mine).Pixels()) != before


def test_the_command_names_objects_in_a_module_and_its_journal_lasts_between_runs():
    words = "sweep", "a.png", "--snr", "0,4", "--trials", 3, "--channel", "mine:noisy"
    assert not run(JSCD, *words, "--scheme", "mine:Pixels,jpeg").stderr
    journal, rows = (
        Path("sweep.journal").read_text(),
        list(csv.DictReader(Path("sweep.csv").read_text().splitlines())),
    )
    assert [(row["scheme"], row["channel"]) for row in rows[1:3]] == [
        ("Pixels", "noisy"),
        ("jpeg", "noisy"),
    ]
    Path("sweep.csv").unlink()
    done = run(JSCD, *words, "--scheme", "mine.py:Broken,mine:Pixels,jpeg", status=2)
    assert "the link Broken, in decode(), raised ZeroDivisionError at" in done.stderr
    assert Path("sweep.journal").read_text() == journal and len(pandas.read_csv("sweep.csv")) == 4
    assert "mine:Absent raised AttributeError" in refused(*words, "--scheme", "mine:Absent")


@pytest.mark.parametrize("name", codecs.CODECS)
@pytest.mark.parametrize("is_grey", [False, True])
def test_a_baseline_has_a_cliff_and_stays_under_its_bound(name, is_grey, colour):
    picture = colour[:96, :96, 1].copy() if is_grey else colour[:96, :96]
    rows = jscd.sweep(picture, [name, f"{name}-capacity"], snr=[-2, 0], trials=2, symbols=16000)
    lost, coded, lower, bound = (row["psnr_db"] for row in rows)
    assert lost == round(jscd.psnr(picture, None), 3) and 26 < coded <= bound and lower < bound
    file = codecs.CODECS[name](picture, int(16000 * 0.7214 / 8))
    assert bound == round(jscd.psnr(picture, codecs.opened(file, is_grey)), 3) and len(file) <= 1442


def test_the_rows_go_into_pandas_and_one_call_plots_them_or_an_old_table():
    frame = pandas.DataFrame(sweep(["layered", "jpeg"]))
    assert frame.ms_ssim.between(0, 1).all() and frame.psnr_db.dtype == float
    (axes,) = jscd.plot(frame, "a.pdf", "ms_ssim").axes
    assert (
        axes.get_legend_handles_labels()[1] == ["layered/ldpc", "jpeg"]
        and Path("a.pdf").read_bytes()[:4] == b"%PDF"
    )
    assert jscd.plot(pandas.read_csv(ROOT / "tests/golden/format-1/sweep.csv")).axes


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.ipynb")), ids=lambda path: path.stem)
@needs("gnuradio")
def test_a_notebook_runs(path):
    import nbformat

    nbformat.validate(notebook := nbformat.read(path, 4))
    Path("cells.py").write_text(
        "\n".join(c.source for c in notebook.cells if c.cell_type == "code")
    )
    assert not run(sys.executable, "cells.py").stderr


def test_a_notebook_can_show_a_plot_that_pyplot_does_not_know():
    rows = jscd.sweep([np.zeros((16, 16), np.uint8)], snr=[0], trials=1)
    assert jscd.plot(rows)._repr_png_().startswith(b"\x89PNG")

import json
import shutil
from pathlib import Path

import pytest

from helpers import JSCD, ROOT, refused, run
from optional import needs

GOLDEN = ROOT / "tests/golden"
SWEEP = "sweep", GOLDEN / "format-1/sent.png", "--scheme", "layered,spiht", "--snr", "-3,-1"
SWEEP += ("--trials", 4, "--max-size", 96, "--jobs", 1)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def records():
    return [json.loads(line) for line in Path("sweep.journal").read_text().splitlines()]


def is_the_released_table():
    """Later columns follow its own."""
    ours, released = (
        Path(folder, "sweep.csv").read_text().splitlines() for folder in (".", GOLDEN / "format-1")
    )
    return all(new.startswith(f"{old},") for new, old in zip(ours, released, strict=True))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_journal_opens_and_says_whose_numbers_it_holds(version):
    stored = Path(shutil.copy(GOLDEN / f"format-{version}/sweep.journal", ".")).read_bytes()
    assert "made again agree, so the rest are used" in run(JSCD, *SWEEP).stderr
    assert is_the_released_table() and Path("sweep.journal").read_bytes().startswith(stored)
    count = len(records())
    assert count <= 2 + 16 + 8
    run(JSCD, *SWEEP)
    assert len(records()) == count


def test_stale_numbers_are_kept_in_the_journal_but_not_used():
    shutil.copy(GOLDEN / "format-1/sweep.journal", ".")
    heading, *trials = records()
    stale = [heading, *([*trial[:-1], trial[-1] - (trial[1] == "spiht")] for trial in trials)]
    Path("sweep.journal").write_text("".join(json.dumps(record) + "\n" for record in stale))
    assert "made by gr-jscd 1.0.0, whose numbers differ" in run(JSCD, *SWEEP).stderr
    assert is_the_released_table() and records()[:17] == stale and len(records()) == 34


@needs("gnuradio")
def test_the_code_that_made_a_journal_goes_on_in_silence_and_changed_code_is_noticed(monkeypatch):
    assert not run(JSCD, *SWEEP).stderr + run(JSCD, *SWEEP).stderr and len(records()) == 17
    shutil.copytree(ROOT / "python/jscd", "changed/jscd")
    with open("changed/jscd/recovery/packets.py", "a") as source:
        source.write("DEFAULT_EFFORT = 1\n")
    said = run(JSCD.with_name("python"), "-m", "jscd", *SWEEP, "-o", "../sweep.csv", cwd="changed")
    assert "whose numbers differ" in said.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("my diary", "not a journal"),
        ("my diary\n", "damaged"),
        ('{"version": 4}\n[1]\n', "format 4 needs a newer"),
    ],
)
def test_what_is_no_journal_of_ours_is_left_alone(content, cause):
    Path("sweep.journal").write_text(content)
    assert cause in refused(*SWEEP) and Path("sweep.journal").read_text() == content

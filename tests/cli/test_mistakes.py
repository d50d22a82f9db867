"""A slip costs nobody a file, and is never silent."""

import csv
import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import jscd
import optional
from helpers import JSCD, refused, run, start, wait_for
from jscd.io.trained_files import SHIPPED
from optional import needs

resource = optional.module("resource")

QUICK = "--snr", 3, "--trials", 1, "--jobs", 1


@pytest.fixture(autouse=True)
def sent(tmp_path, monkeypatch, colour):
    monkeypatch.chdir(tmp_path)
    picture = colour[:48, :64]
    Path("camera").mkdir()
    for name in "a.png", "camera/1.png":
        jscd.save_picture(name, picture)
    jscd.encode(picture).tofile("a.f32")
    jscd.transmit(picture).tofile("a.cf32")
    return picture


def warnings_of(words):
    return run(JSCD, *words.split()).stderr.splitlines()


@pytest.mark.parametrize(
    "words",
    [
        "encode a.png -o a.png",
        "encode a.png -o link",
        "encode a.png -o own --model own",
        "decode hard.png -o hard.png",
        "simulate a.png -o camera/../a.png",
        "simulate camera -o camera/1.png",
        "tx a.png -o a.png --format cf32",
        "tx camera --watch -o camera/1.png --format cf32",
        "tx a.sigmf-meta -o a.sigmf-data",
        "sweep a.png -o link",
        "sweep a.journal -o a.csv",
        "sweep camera -o camera/bad.jpg",
        "train priors camera -o camera/1.png",
    ],
)
@needs("linux")
def test_no_verb_overwrites_an_input(words):
    Path("camera/bad.jpg").write_text("cut short")
    Path("link").symlink_to("a.png")
    Path("hard.png").hardlink_to("a.f32")
    for name in "a.sigmf-meta", "a.journal":
        shutil.copy("a.png", name)
    shutil.copy(SHIPPED / "kodak.model", "own")
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    assert "is also an input" in refused(*words.split())
    assert before == {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_sweeps_plot_replaces_only_an_earlier_plot():
    photograph = Path("camera/1.png").read_bytes()
    for _ in range(2):
        done = run(JSCD, "sweep", "camera", "-o", "camera/1.csv", *QUICK)
        assert list(map(Path, done.stdout.split())) == [
            Path("camera/1.csv"),
            Path("camera/1-2.png"),
        ]
        assert "1-2.png" in done.stderr
        assert len(Path("camera/1.csv").read_text().splitlines()) == 2
    assert Path("camera/1.png").read_bytes() == photograph


@pytest.mark.parametrize(
    "words",
    [
        "tx camera -o b.cf32 --repeat 2",
        "simulate camera -o b.png",
        "sweep camera -o b.csv --snr 3 --trials 1",
        "train priors camera -o b.json",
    ],
)
def test_a_bad_file_in_a_folder_is_one_warning(words):
    Path("camera/0.jpg").touch()
    (warning,) = warnings_of(words)
    assert "0.jpg: the file is empty" in warning and list(Path().glob("b.*"))


def test_a_picture_in_a_folder_that_does_not_fit_is_skipped_and_none_at_all_is_an_error(colour):
    jscd.save_picture("camera/0.png", colour)
    (warning,) = warnings_of("tx camera -o b.cf32 --scheme vq --symbols 20000 --repeat 2")
    assert "0.png" in warning and len(jscd.receive(np.fromfile("b.cf32", "<c8"))) == 1
    done = run(JSCD, "tx", "camera", "-o", "c.cf32", "--symbols", 99, "--repeat", 0, status=2)
    assert "no picture could be sent" in done.stderr and not Path("c.cf32").exists()


def test_bad_recordings_among_others_are_warnings():
    Path("empty.cf32").touch()
    Path("words.wav").write_text("words")
    warnings = warnings_of("rx empty.cf32 missing.cf32 a.cf32 words.wav -o out")
    assert len(warnings) == 3 and len(list(Path().glob("out/*.png"))) == 1
    assert "none of the 2" in run(JSCD, "rx", "empty.cf32", "words.wav", "-o", "b", status=2).stderr


def test_a_thousand_recordings_need_few_open_files():
    names = [f"{number}.cf32" for number in range(1000)]
    for name in names:
        Path(name).write_bytes(bytes(800))

    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))

    assert not run(JSCD, "rx", *names, "a.cf32", "-o", "out", preexec_fn=few_files).stderr
    assert len(list(Path().glob("out/*.png"))) == 1


@pytest.mark.parametrize(
    ("words", "flag"),
    [
        ("simulate a.png -o b.png --ber 0.1", "--ber"),
        ("simulate a.png -o b.png --channel bsc --snr=3", "--snr"),
        ("simulate a.png -o b.png --effort 4", "--effort"),
        ("simulate a.png -o b.png --scheme vq --index-threshold 9", "--index-threshold"),
        ("encode a.png -o b.f32 --scheme vq --design-channel rayleigh", "--design-channel"),
        ("encode a.png -o b.f32 --scheme spiht --protection 8/16 --design-snr 5", "--design-snr"),
        ("decode a.f32 -o b.png --effort 4", "--effort"),
        ("tx a.png -o b.cf32 --gain 3", "--gain"),
        ("rx a.cf32 -o out --antenna A", "--antenna"),
        ("sweep a.png --snr 3 --trials 1 --packet-bits 99", "--packet-bits"),
        ("sweep a.png --snr 3 --trials 1 --matched --design-snr 1", "--design-snr"),
        ("train priors a.png -o b.json --scale 2", "--scale"),
    ],
)
def test_an_option_with_no_effect_gets_a_warning(words, flag):
    (warning,) = warnings_of(words)
    assert f"{flag} has no effect" in warning


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("tx a.png -o b.cf32 --design-snr=-10", "design-snr -10 is under the modem's reach"),
        ("tx a.png -o b.cf32 --floor-snr=-8", "floor-snr -8 is under the modem's reach"),
        ("tx a.png -o b.cf32 --symbol-rate 50 --repeat 2", "minutes of air time"),
        ("encode a.png -o b.f32 --symbol-rate 50", "minutes of air time"),
    ],
)
def test_a_plan_that_will_disappoint_gets_a_warning(words, warning):
    (line,) = warnings_of(words)
    assert warning in line


@pytest.mark.parametrize(
    "words",
    [
        "tx a.png -o b.cf32 --design-snr=-4 --design-channel rayleigh",
        "simulate a.png -o b.png --scheme spiht --effort 4 --channel bsc --ber 0.01",
    ],
)
def test_options_that_work_get_none(words):
    assert not warnings_of(words)


@pytest.mark.parametrize("name", ["=1+1", "@a", "-2+3", "+1"])
def test_a_name_is_no_formula_in_a_table_and_numbers_stay_numbers(name):
    shutil.copy("a.png", f"camera/{name}.png")
    run(JSCD, "sweep", f"camera/{name}.png", "--snr", -1, "--trials", 1, "--jobs", 1)
    (row,) = csv.DictReader(Path("sweep.csv").read_text().splitlines())
    assert row["picture"] == f"'{name}" and row["snr_db"] == "-1.0"


@needs("gnuradio")
def test_a_name_cannot_steer_the_terminal():
    name = "\x1b]0;owned\x07\x9b2J\u202e\udcff\n"
    shutil.copy("a.png", f"camera/{name}.png")
    Path(f"camera/{name}.jpg").touch()
    for status, words in [
        (0, ["tx", "camera", "-o", f"{name}.cf32"]),
        (0, ["sweep", "camera", "-o", f"{name}.csv", *QUICK]),
        (0, ["simulate", "camera", "-o", f"{name}.png"]),
        (2, ["decode", name, "-o", "b.png"]),
        (2, ["doctor", name]),
    ]:
        done = run(JSCD, *words, status=status)
        said = done.stdout + done.stderr
        assert said.replace("\n", "").isprintable() and r"\x1b]0;owned" in said


@pytest.mark.parametrize(
    "words", ["rx a.cf32 -o out", "decode a.f32 -o out/b.png", "tx a.png -o out/b.cf32"]
)
@needs("linux")
def test_a_full_disk_under_standard_output_is_one_line_and_the_work_is_kept(words):
    Path("out").mkdir()
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [JSCD, *words.split()], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 2 and list(Path("out").iterdir())
    assert done.stderr.endswith(": standard output: No space left on device\n")
    assert len(done.stderr.splitlines()) == 1


def test_doctor_and_the_other_verbs_name_a_numpy_that_does_not_load(monkeypatch):
    Path("numpy.py").write_text("raise ImportError('built for another Python')")
    monkeypatch.setenv("PYTHONPATH", ".")
    assert "FAULT  numpy: ImportError: built for" in run(JSCD, "doctor", status=2).stdout
    assert "`jscd doctor` says" in refused("decode", "a.f32", "-o", "b.png")


def test_max_pixels_refuses_a_larger_picture():
    for words in "decode a.f32 -o b.png", "rx a.cf32 -o out":
        assert "64x48 picture is over --max-pixels 3071" in refused(
            *words.split(), "--max-pixels", 3071
        )
        assert json.loads(run(JSCD, *words.split(), "--max-pixels", 3072, "--json").stdout)["final"]


@pytest.mark.parametrize(
    "words", ["tx a.png -o fifo.cf32", "tx a.png -o - --repeat 0", "rx fifo.wav -o out"]
)
@needs("linux")
def test_one_signal_ends_a_wait_on_a_pipe(words):
    os.mkfifo("fifo.cf32")
    os.mkfifo("fifo.wav")
    with start(JSCD, *words.split()) as process:
        if words.startswith("tx"):
            (process.stderr if "-" in words.split() else process.stdout).readline()
        else:
            wait_for(Path("out").exists)
        time.sleep(0.3)
        process.terminate()
        assert process.wait(20) == (0 if words.startswith("tx") else 1)

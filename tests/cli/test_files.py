import argparse
import json
import os
import signal
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import jscd
import optional
from helpers import JSCD, ROOT, SCHEMES_OF_BITS, refused, run
from jscd.cli import doctor, main
from jscd.io import reports
from optional import needs

resource = optional.module("resource")


@pytest.mark.parametrize("scheme", SCHEMES_OF_BITS)
def test_encode_and_decode_agree_with_simulate(scheme, picture_file, tmp_path):
    encoded = run(
        JSCD, "encode", picture_file, "-o", tmp_path / "a.f32", "--scheme", scheme, "--max-size", 99
    )
    assert "s of air time" in encoded.stdout
    jscd.Channel("awgn", 1, seed=5)(np.fromfile(tmp_path / "a.f32", "<f4")).tofile(
        tmp_path / "b.f32"
    )
    run(JSCD, "decode", tmp_path / "b.f32", "-o", tmp_path / "a.png")
    options = "--scheme", scheme, "--max-size", 99, "--snr", 1, "--seed", 5, "--json"
    status = json.loads(
        run(JSCD, "simulate", picture_file, "-o", tmp_path / "b.png", *options).stdout
    )
    received = jscd.load_picture(tmp_path / "a.png")
    assert np.array_equal(received, jscd.load_picture(tmp_path / "b.png"))
    assert status["psnr"] == pytest.approx(jscd.psnr(jscd.load_picture(picture_file, 99), received))


def test_a_sender_without_matplotlib_has_no_fault(tmp_path, monkeypatch):
    (tmp_path / "matplotlib.py").write_text("raise ImportError('not here')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "absent matplotlib: ImportError: not here" in run(JSCD, "doctor").stdout


def test_encode_and_decode_load_neither_gnu_radio_nor_matplotlib(picture_file, tmp_path):
    for words in ["encode", picture_file, "-o", "a.f32"], ["decode", "a.f32", "-o", "a.png"]:
        imports = run(sys.executable, "-X", "importtime", JSCD, *words, cwd=tmp_path).stderr
        assert "numpy" in imports and "gnuradio" not in imports and "matplotlib" not in imports


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("encode missing.png -o out.f32", 2, "missing.png: No such file"),
        ("encode junk -o out.f32", 2, "junk: not a picture"),
        ("encode sent.png -o nowhere/out.f32", 2, "nowhere does not exist"),
        ("encode sent.png -o out.f32 --symbols 100", 2, "needs at least"),
        ("encode sent.png -o out.f32 --symbols many", 2, "--symbols"),
        ("encode sent.png -o out.f32 --design-snr nan", 2, "design-snr"),
        ("encode sent.png -o out.f32 --model junk", 2, "junk: not a model file"),
        ("decode junk -o out.png", 1, "junk: no stream header"),
        ("decode junk -o out.txt", 2, "out.txt"),
        ("simulate sent.png -o out.png --snr -20", 1, "sent.png: no stream header"),
        ("simulate sent.png -o out.png --decoder mohr", 2, "decoder must be"),
        ("simulate sent.png -o out.png --symbols 100", 2, "sent.png"),
        ("simulate sent.png -o out.png --max-size -3", 2, "max-size"),
        ("tx sent.png", 2, "either -o FILE or --device"),
        ("tx sent.png junk -o out.cf32", 2, "junk: not a picture"),
        ("tx sent.png -o out.cf32 --symbols 2000", 2, "needs at least"),
        ("tx sent.png -o out.cf32 --sps 1", 2, "sps"),
        ("tx sent.png --device driver=loopback", 2, "--freq"),
        ("tx sent.png --device serial=1 --freq 1e8", 2, "must name a driver"),
        ("rx missing.cf32 -o out", 2, "missing.cf32: No such file"),
        ("rx junk -o out", 2, "), or --framed for a modem's output"),
        ("rx junk --format cu8 -o out", 1, "junk: no frame was found"),
        ("rx junk --format cu8 -o junk", 2, "not a folder"),
        ("sweep sent.png -o out.csv --snr 3:1", 2, "snr"),
        ("sweep sent.png -o out.csv --decoder mohr", 2, "mohr"),
        ("train model empty -o out.model", 2, "no pictures"),
        ("reproduce --images empty -o out", 2, "missing lena, goldhill, boat"),
        ("companion nothing.grc", 2, "the examples are"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(
    words, status, cause, picture_file, tmp_path, rng
):
    (tmp_path / "junk").write_bytes(rng.bytes(50_001))
    (tmp_path / "empty").mkdir()
    assert cause in refused(*words.split(), status=status, cwd=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"junk", "empty", "sent.png"}


@pytest.mark.parametrize(
    "words",
    [
        "encode sent.png -o old.f32",
        "simulate sent.png -o old.png",
        "tx sent.png -o old.cf32",
        "tx sent.png -o old.wav",
        "pack sent.png -o old.pkt --packets 99",
    ],
)
def test_a_full_disk_is_reported_and_the_old_file_stays(words, picture_file, tmp_path):
    old = tmp_path / words.split()[3]
    old.write_text("precious")
    limit = 20_000

    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    cause = refused(*words.split(), cwd=tmp_path, preexec_fn=small_disk)
    assert "File too large" in cause and old.read_text() == "precious"
    kept = set(tmp_path.iterdir()) - {old, picture_file}
    if words.startswith(("tx", "pack")):
        run(JSCD, *words.split(), cwd=tmp_path)
        (part,) = kept
        assert part.name == f"old.partial{old.suffix}" and cause.endswith(f"is kept in {part}")
        assert part.read_bytes()[44:] == old.read_bytes()[44:limit]
    else:
        assert not kept


@pytest.mark.parametrize(("kind", "scheme"), [("model", "layered"), ("codebook", "vq")])
def test_what_is_trained_is_used_and_asked_for(kind, scheme, picture_file, tmp_path):
    run(JSCD, "train", kind, tmp_path, "-o", "own", "--scale", 0.02, cwd=tmp_path)
    run(
        JSCD,
        "encode",
        picture_file,
        "-o",
        "a.f32",
        "--scheme",
        scheme,
        f"--{kind}",
        "own",
        cwd=tmp_path,
    )
    assert f"give it with --{kind}" in refused("decode", "a.f32", "-o", "a.png", cwd=tmp_path)
    run(JSCD, "decode", "a.f32", "-o", "a.png", f"--{kind}", "own", cwd=tmp_path)
    sent = jscd.load_picture(picture_file)
    shipped = jscd.psnr(sent, jscd.decode(jscd.encode(sent, scheme)).picture)
    assert jscd.psnr(sent, jscd.load_picture(tmp_path / "a.png")) > shipped - 1


def test_counted_priors_go_to_the_receiver_as_a_file(picture_file, tmp_path):
    run(JSCD, "train", "priors", picture_file, "-o", "own.json", cwd=tmp_path)
    options = "--scheme", "spiht", "--decoder", "apri-sova", "--priors", "own.json"
    assert (
        "apri-sova"
        in run(JSCD, "simulate", picture_file, "-o", "a.png", *options, cwd=tmp_path).stdout
    )


def test_a_report_holds_the_findings_and_the_start_of_a_recording(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(reports, "_MOST_BYTES", 5)
    monkeypatch.setattr(doctor, "_try", lambda code: (True, str(Path.home() / "secret")))
    for name in "a.sigmf-data", "a.sigmf-meta":
        Path(name).write_bytes(b"0123456789")
    assert main(["doctor", "--report", "r.zip", "--recording", "a.sigmf-data"]) == 0
    with zipfile.ZipFile("r.zip") as report:
        assert report.read("1/a.sigmf-meta") == b"01234" and report.read("questions.txt")
        assert f"numpy: ~{os.sep}secret" in report.read("doctor.txt").decode()
    assert main(["doctor", "--report", "a.sigmf-meta", "--recording", "a.sigmf-data"]) == 2
    assert main(["doctor", "--report", "s.zip", "--recording", "absent.wav"]) == 2
    assert not Path("s.zip").exists()


@needs("gnuradio")
def test_doctor_passes_here_and_names_a_broken_gnu_radio(tmp_path, monkeypatch):
    assert "FAULT" not in run(JSCD, "doctor").stdout
    (tmp_path / "gnuradio.py").write_text("raise ImportError('broken on purpose')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert (
        "FAULT  GNU Radio: ImportError: broken on purpose\n       fix:"
        in run(JSCD, "doctor", status=2).stdout
    )


@pytest.mark.parametrize(
    "folder, tool", [("/usr/lib/python3/dist-packages", "apt"), ("/opt/conda/lib", "pip")]
)
def test_doctor_advises_apt_only_to_a_python_that_sees_its_packages(
    folder, tool, monkeypatch, capsys
):
    monkeypatch.setattr(doctor, "_try", lambda code: (False, "not there"))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "path", [folder])
        doctor.run(argparse.Namespace(report=None, recording=[]))
    assert f"PyWavelets: not there\n       fix: {tool} install" in capsys.readouterr().out


@needs("gnuradio")
def test_companion_starts_grc_with_our_interpreter_and_blocks(tmp_path, monkeypatch):
    stand_in = tmp_path / "gnuradio-companion"
    stand_in.write_text(
        "import os, sys; print(sys.executable, os.environ['GRC_BLOCKS_PATH'], *sys.argv[1:])"
    )
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setenv("DISPLAY", ":0")
    python, blocks, graph = run(JSCD, "companion", "simple_link", cwd=tmp_path).stdout.split()
    assert (
        python.startswith(str(JSCD.parent))
        and blocks.startswith(str(ROOT / "grc"))
        and (tmp_path / graph).is_file()
    )

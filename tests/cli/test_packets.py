"""pack and unpack, and call signs on the air."""

import csv
import json
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import jscd
from helpers import JSCD, read_morse, refused, run, start, wait_for
from optional import needs


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch, picture_file):
    monkeypatch.chdir(tmp_path)


def packed(*options):
    run(JSCD, "pack", "sent.png", "-o", "a.pkt", "--packets", 20, *options)
    return Path("a.pkt").read_bytes()


def test_stations_files_are_merged_and_the_call_sign_chooses_no_path():
    content = packed("--callsign", "n0call/p")
    Path("1.pkt").write_bytes(content[: 8 * 255])
    Path("2.pkt").write_bytes(content[4 * 255 :])
    done = run(JSCD, "unpack", "1.pkt", "gone.pkt", "2.pkt", "-o", "out")
    first, last = done.stdout.splitlines()
    assert "N0CALL/P" in first and "8 packets, the next step needs" in first and "needs" not in last
    assert "skipped gone.pkt" in done.stderr
    (note,) = Path("out").glob("*.json")
    assert json.loads(note.read_text())["callsign"] == "N0CALL/P" and len(os.listdir("out")) == 2


def test_too_few_packets_or_none_are_one_line():
    Path("1.pkt").write_bytes(packed("--callsign", "N0CALL")[: 3 * 255])
    cause = refused("unpack", "1.pkt", "-o", "out", status=1)
    assert cause.endswith("3 packets from N0CALL, and a first picture needs 6")
    assert "no packet was found" in refused("unpack", "sent.png", "-o", "out", status=1)
    assert "No such file" in refused("unpack", "gone", "-o", "out") and not Path("out").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--packet-bytes", 31), "from 32 to 2079"),
        (("--loss", 0.5, "--floor-loss", 0.4), "must not be under"),
        (("--packets", 2, "--packet-bytes", 32, "--callsign", "N0CALL"), "raise --packets"),
        (("-o", "sent.png"), "also an input"),
    ],
)
def test_bad_settings_are_refused(options, cause):
    assert (
        cause in refused("pack", "sent.png", "-o", "a.pkt", *options) and not Path("a.pkt").exists()
    )


def test_kiss_frames_hold_the_plain_packets():
    plain, frames = packed(), packed("--kiss").strip(b"\xc0").split(b"\xc0\xc0")
    unescaped = (
        frame.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb") for frame in frames
    )
    assert b"".join(frame[1:] for frame in unescaped) == plain and {
        frame[0] for frame in frames
    } == {0}
    assert json.loads(run(JSCD, "unpack", "a.pkt", "-o", "out", "--json").stdout)["final"]


@needs("linux")
def test_a_watched_folder_goes_down_a_pipe_until_a_signal(colour):
    os.mkdir("camera")
    with (
        start(JSCD, "pack", "camera", "--watch", "--kiss", "-o", "-") as sender,
        start(
            JSCD, "unpack", "-", "-o", "out", stdin=sender.stdout, stdout=subprocess.DEVNULL
        ) as receiver,
    ):
        for number in 1, 2:
            jscd.save_picture(f"camera/{number}.png", colour[number:])
            wait_for(lambda count=number: len(list(Path().glob("out/*.png"))) == count)
        for process in receiver, sender:
            process.send_signal(signal.SIGTERM)
            assert process.wait(30) == 0


def test_a_sweep_runs_over_packet_loss():
    options = "--scheme", "packets", "--packets", 40, "--ber", "0,0.5,1", "--trials", 3, "--jobs", 1
    assert not run(JSCD, "sweep", "sent.png", *options).stderr
    with open("sweep.csv") as table:
        none, half, everything = (float(row["psnr_db"]) for row in csv.DictReader(table))
    assert none > half + 5 and everything == pytest.approx(
        jscd.psnr(jscd.load_picture("sent.png"), None), abs=1e-3
    )


def test_tx_identifies_first_last_and_in_time():
    options = "--callsign", "K1A/P", "--symbols", 384000, "--repeat", 3, "--design-snr", -3
    run(JSCD, "tx", "sent.png", "-o", "plain.cf32", *options)
    run(JSCD, "tx", "sent.png", "-o", "a.cf32", *options, "--morse", 0.4)
    plain, samples = np.fromfile("plain.cf32", "c8"), np.fromfile("a.cf32", "c8")
    length, third = (samples.size - plain.size) // 3, plain.size // 3
    for at in 0, length + 2 * third, samples.size - length:
        assert read_morse(samples[at : at + length]) == "-.- .---- .- -..-. .--."
    assert "K1A/P, 201x150" in run(JSCD, "rx", "a.cf32", "-o", "out").stdout
    assert "needs --callsign" in refused("tx", "sent.png", "-o", "b.cf32", "--morse", 10)


@pytest.mark.parametrize("endless", [("--repeat", 0), ("--watch",)])
@pytest.mark.parametrize("output", ["a.cf32", "-"])
@needs("linux")
def test_a_sender_that_is_stopped_still_gives_its_closing_call_sign(endless, output):
    os.mkdir("camera")
    os.rename("sent.png", "camera/sent.png")
    words = "tx", "camera", *endless, "-o", output, "--callsign", "E5E", "--morse", 10
    with open("piped.cf32", "wb") as pipe:
        piped = {"stdout": pipe} if output == "-" else {}
        with start(JSCD, *words, **piped) as sender:
            (sender.stdout or sender.stderr).readline()
            sender.terminate()
            assert sender.wait(60) == 0
    samples = np.fromfile("piped.cf32" if piped else output, "c8")
    assert samples.size >= 2 * 31 * 9216 and read_morse(samples[-31 * 9216 :]) == ". ..... ."

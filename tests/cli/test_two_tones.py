"""The modes gmsk and fsk as a user runs them, and the hint at another mode."""

import ctypes.util
import json
import os
import shutil

import numpy as np
import pytest
from benchmarks.air import Air, chip, noise
from scipy.io import wavfile

import jscd
from helpers import JSCD, refused, run, start
from jscd.cli import main

PLAN = ["--symbols", "20000"]
HEARD = ["--enhance", "off"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, colour):
    monkeypatch.chdir(tmp_path)
    jscd.save_picture("a.png", colour[:96, :128])


def status_of(*words):
    assert main(["rx", *map(str, words), *HEARD]) == 0
    (name,) = [name for name in os.listdir("received") if name.endswith(".json")]
    with open(f"received/{name}") as file:
        status = json.load(file)
    shutil.rmtree("received")
    return status


def test_gmsk_gives_a_chip_the_same_bytes_in_a_file_a_pipe_and_python():
    assert main(["tx", "a.png", "--mode", "gmsk", *PLAN, "-o", "a.bin"]) == 0
    wanted = b"".join(jscd.fifo_bytes(jscd.load_picture("a.png"), symbols=20000))
    run("sh", "-c", f'"$0" tx a.png --mode gmsk --framed {" ".join(PLAN)} -o - > b.bin', JSCD)
    assert (
        np.fromfile("a.bin", np.uint8).tobytes()
        == np.fromfile("b.bin", np.uint8).tobytes()
        == wanted
    )
    assert status_of("a.bin", "--mode", "gmsk")["final"]


def test_a_bin_file_of_a_given_format_holds_samples():
    assert main(["tx", "a.png", "--mode", "gmsk", *PLAN, "--format", "cu8", "-o", "a.bin"]) == 0
    assert status_of("a.bin", "--mode", "gmsk", "--format", "cu8")["snr"] > 15


def from_codec2(content, *options):
    np.unpackbits(np.fromfile(content, np.uint8)).tofile("bits")
    run("fsk_mod", *options, "bits", "sent.raw")
    return np.fromfile("sent.raw", "<i2").astype(np.float32)


@pytest.mark.parametrize(
    ("sending", "mode", "shift", "snr"),
    [
        (["--mode", "gmsk", "--design-snr", "0"], "gmsk", 4800, 0.3),
        (["--framed"], "fsk", 9600, 4.5),
    ],
)
def test_it_receives_from_codec2s_fsk_mod(sending, mode, shift, snr, rng):
    assert main(["tx", "a.png", *sending, *PLAN, "-o", "a.bin"]) == 0
    sent = np.pad(from_codec2("a.bin", "-c", 2, 76800, 9600, 12000, shift).view(np.complex64), 5000)
    heard = sent / np.abs(sent).max() + noise(sent.size, rng) * (8 / 10 ** (snr / 10)) ** 0.5
    heard.astype(np.complex64).tofile("a.cf32")
    status = status_of("a.cf32", "--mode", mode, "--rate", 76800)
    assert status["final"] and status["offset_hz"] == pytest.approx(12000 + shift / 2, abs=60)


def test_it_takes_what_codec2s_demodulator_gives():
    assert main(["tx", "a.png", "--framed", *PLAN, "-o", "a.bin"]) == 0
    air = np.pad(from_codec2("a.bin", 2, 96000, 9600, 12000, 9600), 9000).astype(np.complex64)
    library, bits = ctypes.CDLL(ctypes.util.find_library("codec2")), []
    library.fsk_create.restype = ctypes.c_void_p
    modem = ctypes.c_void_p(library.fsk_create(96000, 9600, 2, 12000, 9600))
    while air.size >= (count := library.fsk_nin(modem)):
        bits.append(np.zeros(50, np.uint8))
        library.fsk_demod(modem, bits[-1].ctypes, air.ctypes)
        air = air[count:]
    np.concatenate(bits).tofile("heard")
    assert status_of("heard", "--framed", "soft")["final"]


def test_fsk_hears_two_tones_in_sound():
    assert main(["tx", "a.png", "--framed", *PLAN, "-o", "a.bin"]) == 0
    wavfile.write("a.wav", 8000, from_codec2("a.bin", 2, 8000, 500, 1200, 500).astype(np.int16))
    status = status_of("a.wav", "--mode", "fsk", "--symbol-rate", 500)
    assert status["final"] and status["index"] == pytest.approx(1, abs=0.02)


def test_gmsk_goes_from_one_radio_to_another(loopback):
    radio = [
        "--mode",
        "gmsk",
        "--device",
        "driver=loopback",
        "--freq",
        "434M",
        "--rate",
        "250k",
    ]
    run(JSCD, "tx", "a.png", *radio, *PLAN, "--callsign", "N0CALL")
    with start(JSCD, "rx", *radio, *HEARD, "--json") as receiver:
        status = json.loads(receiver.stdout.readline())
        receiver.terminate()
    assert status["callsign"] == "N0CALL" and status["frequency"] == pytest.approx(434e6, abs=5)


def test_fsk_cannot_be_sent():
    assert "tx --framed" in refused("tx", "a.png", "--mode", "fsk", "-o", "a.wav")
    assert not os.path.exists("a.wav")


@pytest.mark.parametrize(
    ("sending", "name", "hearing", "hint"),
    [
        (["--mode", "gmsk", *PLAN], "a.sigmf-meta", [], "--mode gmsk"),
        (["--mode", "gmsk", *PLAN], "a.sigmf-meta", ["--mode", "fsk"], "--mode gmsk"),
        (
            ["--mode", "gmsk", "--rate", "240k", *PLAN],
            "a.sigmf-meta",
            ["--ppm", "0"],
            "--mode gmsk",
        ),
        (["--mode", "sdr", *PLAN], "a.sigmf-meta", ["--mode", "gmsk"], "--mode sdr"),
        (["--mode", "fm", "--seconds", "5"], "a.sigmf-meta", [], "--mode fm"),
        (["--mode", "speaker", "--seconds", "7"], "a.wav", ["--mode", "fsk"], "--mode speaker"),
        (["--mode", "gmsk", *PLAN], "a.bin", ["--framed", "bytes"], "--mode gmsk"),
        (["--framed", *PLAN], "a.bin", ["--mode", "gmsk"], "--framed bytes and no mode"),
        (
            ["--mode", "gmsk", "--symbol-rate", "4800", "--sps", "8", *PLAN],
            "a.sigmf-meta",
            ["--mode", "gmsk"],
            "--symbol-rate 4800",
        ),
    ],
)
def test_when_no_frame_is_found_it_says_what_would_have_found_one(
    sending, name, hearing, hint, caplog, capsys
):
    assert main(["tx", "a.png", *sending, "-o", name]) == 0
    assert main(["rx", name, *hearing]) == (1 if hearing else 2)
    assert f"was found with {hint}" in caplog.text + capsys.readouterr().err


def test_the_hint_serves_a_pipe_whose_signal_came_long_before_its_end(rng):
    sent = Air(10)(
        chip(jscd.transmit(jscd.load_picture("a.png"), carrier="sync", symbols=90000), 1)
    )
    np.concatenate([sent, 0.02 * noise(10**6, rng)]).tofile("a.cf32")
    with open("a.cf32") as pipe:
        line = refused("rx", "-", "--mode", "gmsk", "--rate", 38400, stdin=pipe, status=1)
    assert line.endswith("one was found with --mode fsk")

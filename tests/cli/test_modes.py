"""One word for a radio, pictures in order, and what the command says on the way."""

import json
import os
import struct
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from benchmarks.sound import Sound
from PIL import Image
from scipy.io import wavfile

import jscd
from helpers import JSCD, refused, run, start
from jscd.cli import main
from jscd.io.recordings.reading import Recording
from jscd.modes import MODES
from optional import needs

SHORT = "--seconds", 6


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch, picture_file):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(capsys, caplog):
    """Runs it in this process, and returns its lines of JSON. It must give no warning."""

    def call(*words):
        assert main([*map(str, words), "--json"]) == 0 and not caplog.messages
        return list(map(json.loads, capsys.readouterr().out.splitlines()))

    return call


@pytest.mark.parametrize(
    ("mode", "name", "hearing"),
    [
        ("ssb", "a.wav", ()),
        ("speaker", "a.wav", ()),
        ("sdr", "a.sigmf-meta", ()),
        ("lora", "a.pkt", ()),
        ("ssb", "a.sigmf-meta", ("--mode", "ssb")),
        ("fm", "a.cs8", ("--mode", "fm")),
    ],
)
def test_a_large_photograph_needs_only_a_mode(mode, name, hearing, colour, command):
    Image.fromarray(colour).resize((2400, 1800)).save("phone.jpg")
    send, hear = ("pack", "unpack") if mode == "lora" else ("tx", "rx")
    short = {"lora": ("--packets", 12), "sdr": ("--seconds", 0.5)}.get(mode, SHORT)
    (sent,) = command(send, "phone.jpg", "--mode", mode, *short, "--caption", "über", "-o", name)
    heard = command(hear, name, *hearing)[-1]
    assert 200 < heard["width"] == sent["width"] < 480 and heard["identity"] == sent["identity"]
    assert (heard["caption"], heard["number"], Path(heard["output"]).parent.name) == (
        "über",
        1,
        "received",
    )
    original = jscd.load_picture("phone.jpg", sent["width"])
    assert jscd.psnr(original, jscd.load_picture(heard["output"])) > 23


def test_max_size_overrides_a_modes_size(command, colour):
    jscd.save_picture("large.png", np.tile(colour, (2, 2, 1)))
    (sent,) = command("tx", "large.png", "--mode", "ssb", *SHORT, "--max-size", 290, "-o", "a.wav")
    assert sent["width"] == command("rx", "a.wav")[0]["width"] == 290


def test_an_sdr_sends_and_hears_fm(loopback, command):
    radio = "--mode", "fm", "--device", "driver=loopback", "--rate", "240k"
    command("tx", "sent.png", *radio, "--freq", "434.005M", "--seconds", 3.5)
    with start(JSCD, "rx", *radio, "--freq", "434M", "--json") as receiver:
        try:
            status = json.loads(receiver.stdout.readline())
        finally:
            receiver.terminate()
    assert abs(status["frequency"] - 434.005e6) < 700 and status["snr"] > 15


def test_a_wav_of_i_and_q_is_told_from_stereo_and_either_sideband_is_heard(command):
    picture = jscd.load_picture("sent.png")
    samples = jscd.transmit(picture, mode="ssb", carrier="lsb", seconds=6)
    moved = samples * np.exp(2j * np.pi * 11e3 / 48e3 * np.arange(samples.size))
    wavfile.write(
        "SDRSharp_20260102_030405Z_7160000Hz_IQ.wav", 48000, np.c_[moved.real, moved.imag]
    )
    (status,) = command("rx", *Path().glob("SDR*"), "--mode", "ssb", "--freq", "7.171M")
    assert status["frequency"] == 7171000 and status["time"].startswith("2026-01-02T03:04:05.3")
    wavfile.write("stereo.wav", 48000, np.c_[samples.real, samples.real])
    assert command("rx", "stereo.wav", "--mode", "ssb")[0]["width"] == 201


@pytest.mark.parametrize("mode", ["speaker", "sdr", "lora"])
def test_simulate_takes_a_mode(mode, command):
    length = {"speaker": SHORT, "sdr": ("--seconds", 0.4), "lora": ()}[mode]
    levels = [("--ber", 0.5), ("--ber", 0)] if mode == "lora" else [("--snr", 0), ("--snr", 12)]
    weak, strong = (
        command("simulate", "sent.png", "--mode", mode, *length, *level, "-o", "b.png")[0]
        for level in levels
    )
    assert 18 < weak["psnr"] < strong["psnr"] - 2 and abs(weak.get("snr", 0)) < 1
    assert strong["psnr"] == jscd.psnr(jscd.load_picture("sent.png"), jscd.load_picture("b.png"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("tx sent.png -o a --mode lora", "the mode lora is for pack and unpack"),
        ("pack sent.png -o a --mode ssb", "the mode ssb is for tx and rx"),
        ("rx sent.png --mode lora", "is for pack and unpack"),
        ("tx sent.png --mode speaker --device driver=a --freq 1M", "--mode speaker is for sound"),
        ("tx sent.png --mode sdr --audio -o a.wav", "--mode sdr is for baseband"),
        ("tx sent.png --mode speaker -o a.cf32", "only as one of wav"),
    ],
)
def test_a_mode_in_the_wrong_place_is_named(words, cause, caplog):
    assert main(words.split()) == 2 and cause in caplog.text and os.listdir() == ["sent.png"]


def test_dated_names_sort_as_the_pictures_were_sent_and_stay_in_the_folder(command):
    names = [f"{number}.png" for number in range(12)]
    for number, name in enumerate(names):
        Image.new("L", (16 + 8 * (number % 3), 16), 20 * number).save(name)
    label = "--callsign", "PA/N0CALL", "--caption", "../../x"
    command("pack", *names, "--mode", "lora", *label, "--repeat", 2, "-o", "a.pkt")
    command("unpack", "a.pkt", "--names", "dated")
    saved = sorted(Path("received").glob("*.png"))
    assert [round(jscd.load_picture(path).mean() / 20) for path in saved] == list(range(12))
    assert [path.name.split("_")[1:3] for path in saved] == [
        ["PA-N0CALL", f"{n:05}"] for n in range(1, 13)
    ]
    assert len(os.listdir("received")) == 24


def test_each_pictures_time_is_its_place_in_a_recording_that_tells_its_start(command):
    jscd.save_picture("other.png", jscd.load_picture("sent.png")[::-1])
    command("tx", "sent.png", "other.png", "--seconds", 2, "-o", "a.sigmf-data")
    meta = json.loads(Path("a.sigmf-meta").read_text())
    meta["captures"][0]["core:datetime"] = "2025-12-31T23:59:59.123456789Z"
    Path("a.sigmf-meta").write_text(json.dumps(meta))
    first, second = (status["time"] for status in command("rx", "a.sigmf-meta"))
    assert first.startswith("2025-12-31T23:59:59.12") and second.startswith("2026-01-01T00:00:01.1")


def test_other_recordings_tell_their_start():
    import zlib

    noon = 1767268800  # 2026-01-01
    head = struct.pack("<IQQII", 48000, 10**8, 1000 * noon + 500, 16, 0)
    Path("a.sdriq").write_bytes(head + zlib.crc32(head).to_bytes(4, "little") + bytes(8))
    auxi = struct.pack("<4sI8H16xI", b"auxi", 36, 2026, 1, 4, 1, 12, 0, 0, 500, 10**8)
    wavfile.write("a.wav", 8000, np.ones((4, 2), "i2"))
    content = Path("a.wav").read_bytes()
    Path("a.wav").write_bytes(content[:36] + auxi + content[36:])
    assert Recording("a.sdriq").started == Recording("a.wav").started == noon + 0.5
    for name, started in {
        "gqrx_20260101_120000_434000000_460800_fc.raw": noon,
        "2026-01-01_12-00-00_250000SPS_434000000Hz.cs8": noon,
        "gqrx_20261301_120000_434000000_460800_fc.raw": None,
        "baseband_434000000Hz_12-00-00_01-01-2026.cs8": None,
    }.items():
        Path(name).write_bytes(bytes(8))
        assert Recording(name).started == started


def test_when_no_picture_comes_the_error_gives_the_snr_and_the_floor():
    sound = jscd.transmit(jscd.load_picture("sent.png"), mode="fm", rate=8000, seconds=11)
    wavfile.write("a.wav", 8000, Sound(0)(sound))
    cause = refused("rx", "a.wav", status=1)
    assert " dB in 2.5 kHz, its floor is about 2 dB" in cause and "SNR -0." in cause.replace(
        "SNR 0", "SNR -0"
    )
    assert not Path("received").exists()


def on_a_terminal(*words, **options):
    ours, theirs = os.openpty()
    said = b""
    with subprocess.Popen(
        [JSCD, *map(str, words)], stderr=theirs, stdout=subprocess.DEVNULL, **options
    ):
        os.close(theirs)
        while True:
            try:
                said += os.read(ours, 9999)
            except OSError:
                return said.decode()


@needs("linux")
def test_a_terminal_shows_the_work_and_who_is_being_heard():
    words = "sent.png", "--mode", "fm", "--rate", 8000, "--seconds", 15, "--callsign", "N0CALL"
    said = on_a_terminal("tx", *words, "-o", "a.wav")
    assert "coding sent.png" in said and "sending sent.png, 5" in said and said.endswith("\033[K")
    assert "% read, " in on_a_terminal("rx", "a.wav")
    with start("sh", "-c", "head -c 130000 a.wav; sleep 3") as part:
        said = on_a_terminal("rx", "-", stdin=part.stdout)
    assert (
        "N0CALL, no. 1, SNR " in said and "% of what a first picture needs has come, pass" in said
    )


def test_the_bare_command_and_each_verb_list_their_modes():
    lines = run(JSCD).stdout.splitlines()
    assert all(any(m.summary in line and m.name in line for line in lines) for m in MODES.values())
    assert (
        MODES["lora"].summary in (said := run(JSCD, "pack", "--help").stdout) and "ssb" not in said
    )


def test_a_poor_choice_without_a_mode_gets_one_hint(caplog):
    assert main(["tx", "sent.png", "-o", "a.wav"]) == 0
    Image.new("L", (2000, 1600)).save("huge.png")
    assert main(["pack", "huge.png", "--packets", "99", "--repeat", "2", "-o", "a.pkt"]) == 0
    first, second = caplog.messages
    assert (
        "holds I and Q, and not sound" in first and "3 megapixels, which is slow: --mode" in second
    )


def test_newest_sends_only_the_latest_of_a_backlog():
    os.mkdir("camera")
    for number in 0, 2, 1:
        Image.new("L", (16, 16), number).save(f"camera/{number}.png")
        os.utime(f"camera/{number}.png", (time.time() - 9 + (number == 1),) * 2)
    with start(JSCD, "pack", "camera", "--watch", "--newest", "-o", "a.pkt") as sender:
        first = sender.stdout.readline()
        Image.new("L", (16, 16), 3).save("camera/3.png")
        second = sender.stdout.readline()
        sender.terminate()
        assert b"1.png" in first and b"3.png" in second and not sender.stdout.read()

import gzip
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from benchmarks.air import Air, noise, shape_pulses
from scipy.io import wavfile

import jscd
from helpers import JSCD, ends_well_at, refused, run, start, wait_for
from jscd.schemes.registry import SCHEMES
from optional import needs


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def sent(picture_file):
    return jscd.load_picture(picture_file)


def tx(*words):
    run(JSCD, "tx", *words, "-o", "tx.cf32")
    return np.fromfile("tx.cf32", np.complex64)


def saved(folder):
    return [
        (jscd.load_picture(path), json.loads(path.with_suffix(".json").read_text()))
        for path in sorted(folder.glob("out/*.png"))
    ]


def rx(folder, *recordings):
    shutil.rmtree(folder / "out", ignore_errors=True)
    for number, samples in enumerate(recordings):
        samples.tofile(f"{number}.cf32")
    run(JSCD, "rx", *(f"{number}.cf32" for number in range(len(recordings))), "-o", "out")
    return saved(folder)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_rides_on_the_modem(scheme, sent, tmp_path):
    samples = tx("sent.png", "--scheme", scheme)
    assert np.abs(samples).max() < 1
    ((picture, status),) = rx(tmp_path, Air(7)(samples))
    assert (
        status["scheme"] == scheme
        and abs(status["snr"] - 7) < 0.6
        and jscd.psnr(sent, picture) > 23
    )


def test_qpsk_at_3_db_more_gives_the_picture_in_half_the_time(tmp_path):
    qualities = []
    for modulation, symbols, snr in ("bpsk", 131072, 0), ("qpsk", 65536, 3):
        samples = tx(
            jscd.SAMPLE, "--modulation", modulation, "--symbols", symbols, "--design-snr", snr
        )
        assert samples.size <= 4 * symbols
        qualities.append(
            jscd.psnr(jscd.load_picture(jscd.SAMPLE), rx(tmp_path, Air(snr)(samples))[0][0])
        )
    assert abs(qualities[0] - qualities[1]) < 0.5 and qualities[0] > 29


def test_passes_add_up_across_recordings_and_pictures_never_mix(sent, tmp_path):
    jscd.save_picture("other.png", sent[::-1])
    first, other = tx("sent.png"), tx("other.png")
    assert not rx(tmp_path, Air(-2)(first))[0][1]["final"]
    results = rx(tmp_path, Air(-2)(np.append(first, other), 1), Air(-2)(first, 2))
    by_identity = {status["identity"]: (picture, status["final"]) for picture, status in results}
    for picture, final in (sent, True), (sent[::-1], False):
        received, whole = by_identity.pop(jscd.pictures.identity(picture))
        assert whole == final and jscd.psnr(picture, received) > 17


@pytest.mark.parametrize(
    ("name", "sender", "receiver"),
    [
        ("a.cs8", "--sps 2", "--sps 2"),
        ("a.cu8", "--rate 250000", "--rate 250000"),
        ("a.cs16", "--sps 2.5", "--sps 2.5"),
        ("a.wav", "--rate 48000 --symbol-rate 9600", "--symbol-rate 9600"),
        ("a.sigmf-data", "--sps 11", ""),
    ],
)
def test_formats_and_rates(name, sender, receiver, sent, tmp_path):
    run(JSCD, "tx", "sent.png", "-o", name, *sender.split())
    run(JSCD, "rx", name, "-o", "out", *receiver.split())
    ((_, status),) = saved(tmp_path)
    assert status["final"] and status["snr"] > 22


def test_a_wrong_sps_or_format_gets_a_hint(sent):
    heard = Air(3)(tx("sent.png", "--repeat", 3))
    heard.tofile("a.cf32")
    (heard.view(np.float32) * 30000).astype("<i2").tofile("b.cf32")
    assert "one was found with --sps 4" in refused(
        "rx", "a.cf32", "--sps", 8, "-o", "out", status=1
    )
    assert "one was found with --format cs16" in refused("rx", "b.cf32", "-o", "out", status=1)
    heard.tofile("c.cs16")
    assert "one was found with --format cf32" in refused("rx", "c.cs16", "-o", "out", status=1)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_pipe_that_is_plainly_not_samples_is_named(pack, sent):
    run(JSCD, "tx", "sent.png", "-o", "a.wav")
    rx = JSCD, "rx", "-", "-o", "out"
    for options, status in (["--format", "cf32"], 2), ([], 0):
        with start(*rx, *options, stdin=subprocess.PIPE) as receiver:
            said = receiver.communicate(pack(Path("a.wav").read_bytes()), 60)[1].splitlines()
        assert receiver.returncode == status
        assert not options or [b"--format wav" in line for line in said] == [True]


def test_a_pipe_carries_only_samples(sent, tmp_path):
    with start(JSCD, "tx", "sent.png", "-o", "-", "--format", "cs16") as sender:
        run(JSCD, "rx", "-", "--format", "cs16", "-o", "out", stdin=sender.stdout)
    assert saved(tmp_path)[0][1]["final"] and sender.returncode == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@needs("linux")
def test_a_signal_saves_what_has_been_heard(number, sent, tmp_path):
    samples = tx("sent.png", "--symbols", 100_000)
    with start(JSCD, "rx", "-", "-o", "out", stdin=subprocess.PIPE) as receiver:
        receiver.stdin.write(samples[: samples.size * 2 // 3].tobytes())
        receiver.stdin.flush()
        receiver.send_signal(number)
        assert receiver.wait(60) == 0
    ((picture, status),) = saved(tmp_path)
    assert not status["final"] and jscd.psnr(sent, picture) > 18


def test_a_watched_folder_is_sent_as_it_fills(sent, tmp_path):
    (tmp_path / "camera").mkdir()
    with (
        start(JSCD, "tx", "camera", "--watch", "-o", "-", "--repeat", 2) as sender,
        start(JSCD, "rx", "-", "-o", "out", stdin=sender.stdout) as receiver,
    ):
        try:
            (tmp_path / "camera/broken.jpg").write_text("not yet a picture")
            for count, picture in enumerate([sent, sent[::-1]], 1):
                jscd.save_picture(f"camera/{count}.png", picture)
                wait_for(lambda count=count: len(list(tmp_path.glob("out/*.png"))) == count)
        finally:
            has_ended_well = ends_well_at(signal.SIGTERM, sender)
        assert has_ended_well and receiver.wait(60) == 0 and b"broken.jpg" in sender.stderr.read()


def test_a_folder_that_fails_is_reported_and_keeps_its_pictures(sent, tmp_path):
    jscd.save_picture("other.png", sent[::-1])
    first, other = tx("sent.png", "--repeat", 2), tx("other.png")
    with start(JSCD, "rx", "-", "-o", "out", stdin=subprocess.PIPE) as receiver:
        receiver.stdin.write(first.tobytes())
        receiver.stdin.flush()
        while (
            b"of" not in (line := receiver.stdout.readline()) or line.split()[3] != line.split()[5]
        ):
            assert line
        (tmp_path / "out").rename("moved")
        (tmp_path / "out").touch()
        (cause,) = receiver.communicate(other.tobytes(), 60)[1].splitlines()
    assert receiver.returncode == 2
    assert (b"No such file" if os.name == "nt" else b"Not a directory") in cause
    assert jscd.psnr(sent, jscd.load_picture(next(tmp_path.glob("moved/*.png")))) > 28


def test_a_pipe_that_falls_idle_gives_its_picture(sent, tmp_path):
    samples = tx("sent.png", "--symbols", 9000)
    with start(JSCD, "rx", "-", "-o", "out", "--json", stdin=subprocess.PIPE) as receiver:
        receiver.stdin.write(samples.tobytes())
        receiver.stdin.flush()
        assert any(json.loads(line)["final"] for line in receiver.stdout)


def test_the_name_gives_the_rate_and_centre_and_freq_and_ppm_use_them(sent, tmp_path):
    # A crystal 90 ppm fast at 434 MHz puts a signal at +100 kHz 39 kHz lower.
    heard = Air(5, (100e3 - 39060) / 38400, 0, clock_ppm=-90, sps=12)(tx("sent.png"))
    heard.tofile(name := "gqrx_20250101_120000_434000000_460800_fc.raw")
    for options in (), ("--freq", "434.1M"), ("--offset", "100k"):
        done = run(JSCD, "rx", name, "--ppm", 90, "-o", "out", "--json", *options)
        status = json.loads(done.stdout)
        assert abs(status["frequency"] - 434.1e6) < 20 and abs(status["clock_ppm"]) < 30
    assert "one was found with --offset" in refused(
        "rx", name, "--offset", "-100k", "-o", "b", status=1
    )
    assert "outside the band" in refused("rx", name, "--freq", "435M", "-o", "b")


def test_the_single_carrier_as_audio_needs_a_symbol_rate(sent):
    samples = tx("sent.png", "--sps", 5)
    audio = (samples * np.exp(2j * np.pi * 1500 / 8000 * np.arange(samples.size))).real
    wavfile.write("a.wav", 8000, audio.astype("f4"))
    assert "with --symbol-rate 1600" in refused("rx", "a.wav", "-o", "out", status=1)
    hint = refused("rx", "a.wav", "-o", "out", "--symbol-rate", 1200, status=1)
    assert hint.endswith("one was found with --symbol-rate 1600")
    assert "at +1500 Hz" in run(JSCD, "rx", "a.wav", "-o", "out", "--symbol-rate", "1.6k").stdout


def test_someone_elses_signal_gets_no_hint_and_silence_is_named(rng):
    foreign = shape_pulses(rng.choice([-1.0, 1.0], 99999))
    (0.1 * foreign + 0.01 * noise(foreign.size, rng)).tofile("a.cf32")
    assert "found with" not in refused("rx", "a.cf32", "--sps", 8, "-o", "out", status=1)
    np.zeros(9999, "c8").tofile("b.cf32")
    assert "the input is dead" in refused("rx", "b.cf32", "-o", "out", status=1)


@needs("linux")
def test_a_terminal_shows_the_level_while_nothing_is_heard(rng):
    ours, theirs = os.openpty()
    (0.1 * noise(200_000, rng)).tofile("a.cf32")
    assert subprocess.run([JSCD, "rx", "a.cf32", "-o", "out"], stderr=theirs).returncode == 1
    assert b"listening, level -20 dBFS" in os.read(ours, 9999)


def test_bytes_for_another_modem_come_back_as_bits_or_soft_values(sent):
    done = run(
        JSCD, "tx", "sent.png", "--framed", "-o", "a.bin", "--seconds", 4, "--symbol-rate", 9600
    )
    bits = np.unpackbits(np.fromfile("a.bin", np.uint8))
    assert 37000 < bits.size <= 38400 and not done.stderr
    np.packbits(bits[3:]).tofile("b.bin")
    (-7 * jscd.Channel(snr=1)(2.0 * bits - 1)).tofile("a.soft")
    for kind, name in ("bytes", "b.bin"), ("soft", "a.soft"):
        with open(name, "rb") as pipe:
            lines = run(JSCD, "rx", "-", "--framed", kind, "-o", kind, "--json", stdin=pipe).stdout
        assert json.loads(lines.splitlines()[-1])["final"]
    run(JSCD, "rx", "a.bin", "--framed", "soft", "-o", "packed after all")
    assert "no sync word" in refused("rx", "sent.png", "--framed", "soft", "-o", "c", status=1)
    assert "No such file" in refused("rx", "none", "--framed", "soft", "-o", "c")

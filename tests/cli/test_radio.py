import json
import shutil
import signal
import subprocess

import numpy as np
import pytest
from benchmarks.air import Air

import jscd
from helpers import JSCD, refused, run, start, wait_for
from jscd.schemes.registry import SCHEMES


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
    assert "looks like --sps 3.999" in refused("rx", "a.cf32", "--sps", 8, "-o", "out", status=1)
    assert "looks like --format cs16" in refused("rx", "b.cf32", "-o", "out", status=1)


def test_a_pipe_carries_only_samples(sent, tmp_path):
    with start(JSCD, "tx", "sent.png", "-o", "-", "--format", "cs16") as sender:
        run(JSCD, "rx", "-", "--format", "cs16", "-o", "out", stdin=sender.stdout)
    assert saved(tmp_path)[0][1]["final"] and sender.returncode == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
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
            sender.terminate()
        assert sender.wait(60) == receiver.wait(60) == 0 and b"broken.jpg" in sender.stderr.read()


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
    assert receiver.returncode == 2 and b"Not a directory" in cause
    assert jscd.psnr(sent, jscd.load_picture(next(tmp_path.glob("moved/*.png")))) > 28


def test_a_picture_goes_through_the_soapy_sink_and_source(sent, tmp_path, loopback):
    radio = "--device", "driver=loopback", "--freq", 434e6, "--rate", 1e6, "--gain", 10
    run(JSCD, "tx", "sent.png", *radio)
    assert not np.fromfile(loopback, np.complex64)[-200_000:].any()
    with start(JSCD, "rx", *radio, "-o", "out", "--json") as receiver:
        try:
            assert any(json.loads(line)["final"] for line in receiver.stdout)
        finally:
            receiver.terminate()
        assert receiver.wait(60) == 0
    assert jscd.psnr(sent, saved(tmp_path)[0][0]) > 28


@pytest.mark.parametrize("verb", [["tx", "sent.png"], ["rx", "-o", "out"]])
def test_a_missing_driver_or_a_refused_rate_is_one_line(verb, sent, loopback):
    assert "cannot be opened" in refused(*verb, "--device", "driver=absent", "--freq", 1e8)
    assert "refuses --rate 9e+06" in refused(
        *verb, "--device", "driver=loopback", "--freq", 1e8, "--rate", 9e6
    )

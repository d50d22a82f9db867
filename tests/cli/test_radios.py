"""tx and rx on the loopback driver, whose habits tests/loopback.cpp lists."""

import json
import os
import signal
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import jscd
from helpers import JSCD, read_morse, refused, run, start, wait_for
from jscd.io.radios.radio import RadioSettings
from jscd.io.radios.sink import RadioSink
from optional import needs

TX, RX = ("tx", "sent.png"), ("rx", "-o", "out")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch, picture_file, loopback):
    monkeypatch.chdir(tmp_path)


def radio(*habits, freq="434M"):
    return "--device", ",".join(["driver=loopback", *habits]), "--freq", freq


def on_the_air(rate):
    return [r.status for r in jscd.receive(np.fromfile("air.cf32", "c8"), sps=rate / 38400)]


def log():
    return Path("air.cf32.log").read_text()


def first_final_status(*words):
    with start(JSCD, *RX, *words, "--json") as receiver:
        try:
            status = next(s for s in map(json.loads, receiver.stdout) if s["final"])
        finally:
            receiver.terminate()
        assert receiver.wait(60) == 0
    return status


def test_a_picture_goes_through_and_the_receiver_tunes_beside_it():
    run(
        JSCD,
        *TX,
        *radio(freq="434.05M"),
        "--rate",
        "1M",
        "--gain",
        10,
        "--stream-args",
        "buffers=3",
    )
    assert log() == "434050000 Hz 1000000 S/s 10 dB buffers=3"
    status = first_final_status(*radio("noisy=yes"), "--rate", "1M")
    assert log().startswith("433750000 Hz") and abs(status["frequency"] - 434.05e6) < 20


def test_the_end_of_the_last_pass_leaves_a_long_queue():
    done = run(JSCD, *TX, *radio("queue=4194304", "noisy=yes"), "--json")
    assert json.loads(done.stdout)["width"] == 201 and "a driver that prints" in done.stderr
    listener = jscd.Station(sps=2e6 / 38400).listener
    pieces = listener.feed(np.fromfile("air.cf32", "c8")) + listener.finish()
    assert sum(np.count_nonzero(piece.soft.evidence) for piece in pieces) == pieces[0].total


def test_the_default_gain_is_the_lowest_and_the_default_rate_is_one_on_offer():
    run(JSCD, *TX, *radio("rates=fixed"), "--ppm", 50)
    assert log() == "433978301 Hz 2500000 S/s 0 dB "
    (status,) = on_the_air(2.5e6)
    assert status["final"] and abs(status["clock_ppm"] + 50) < 5


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((*radio(), "--gain=-60"), "--gain -60: it takes 0 to 89 dB"),
        (radio("gain=stuck"), "it stays at 79 dB"),
        (radio(freq="145M"), "--freq 1.45e+08: it stays at 2450000000 Hz"),
        (radio(freq="7G"), "it takes 7e+07 to 6e+09 Hz"),
        (radio(freq=434), "write 434M"),
        ((*radio(), "--rate", "9M"), "refuses --rate 9e+06: it takes 100000 to 3e+06 Hz"),
        (radio("direct_samp=2", freq="14M"), "it takes 7e+07 to 6e+09 Hz"),
        ((*radio(), "--antenna", "C"), "it has A, B"),
        (radio("sends=no"), "cannot transmit"),
    ],
)
def test_a_setting_that_the_radio_does_not_take_sends_nothing(words, cause, loopback):
    assert cause in refused(*TX, *words) and not loopback.exists()


def test_a_rate_that_is_not_listed_is_tried_and_read_back():
    assert not run(JSCD, *TX, *radio("rates=whole"), "--rate", "2.4M").stderr
    assert " 2400000 S/s" in log() and on_the_air(2.4e6)[0]["final"]


def test_a_receiver_tunes_under_its_list_only_if_it_really_can():
    assert "it takes 7e+07 to 6e+09 Hz" in refused(*RX, *radio(freq="14.2M"))
    with start(JSCD, *RX, *radio("direct_samp=2", freq="14.2M")) as receiver:
        wait_for(lambda: receiver.poll() or (os.path.exists("air.cf32.log") and log()))
        receiver.terminate()
    assert log().startswith("13700000 Hz")


def events():
    path = Path("air.cf32.events")
    return path.read_text().splitlines() if path.exists() else []


def pluto():
    return closing(RadioSink(RadioSettings("driver=loopback,block=4096,queue=12288", 434e6, 5e5)))


def test_a_short_queue_is_kept_full_while_the_maker_stalls():
    """Each stall is longer than the queue, so a sink that did not work ahead would have 20 gaps."""
    with pluto() as sink:
        for _ in range(20):
            sink.write(np.ones(50_000))
            time.sleep(0.05)
        sink.drain()
    assert events().count("underflow") < 10 and events()[-1] == "end of burst"
    assert np.count_nonzero(np.fromfile("air.cf32", "c8")) == 1_000_000


def test_an_underrun_is_reported(caplog):
    with pluto() as sink:
        sink.write(np.ones(300_000))
        time.sleep(1.5)
        sink.write(np.ones(9))
        sink.drain()
    assert "underflow" in events() and "the radio ran out of samples" in caplog.text


@pytest.mark.parametrize("minutes", [0, 10])
@needs("linux")
def test_an_idle_watch_ends_its_burst_and_gives_the_call_sign_last(minutes):
    os.mkdir("camera")
    os.rename("sent.png", "camera/sent.png")
    options = "--watch", "--callsign", "E5E", "--morse", minutes, "--sps", 4, "--symbol-rate", 38400
    with start(JSCD, "tx", "camera", *radio(), *options) as sender:
        wait_for(lambda: sender.poll() or "end of burst" in events())
        sender.send_signal(signal.SIGINT)
        assert sender.wait(60) == 0
    sent = np.trim_zeros(np.fromfile("air.cf32", "c8"))
    length = 17 * 9216 + 768
    for keyed in sent[:length], sent[-length:]:
        assert read_morse(keyed) == ". ..... ."
    assert events()[-1] == "end of burst"


@pytest.mark.parametrize("verb", [TX, RX])
def test_a_radio_that_cannot_start_is_one_line(verb):
    assert "cannot be opened" in refused(*verb, "--device", "driver=absent", "--freq", 1e9)
    assert "cannot start its stream: no buffers" in refused(*verb, *radio("fail=setup"))


@pytest.mark.parametrize("failure", ["unplug", "hang"])
def test_a_sender_that_is_unplugged_is_one_line(failure):
    assert "unplugged" in refused(*TX, *radio(f"fail={failure}"), "--repeat", 0)


@pytest.mark.parametrize("failure", ["unplug", "hang"])
def test_a_receiver_that_is_unplugged_saves_what_it_heard(failure):
    run(JSCD, *TX, "-o", "air.cf32", "--rate", "2M")
    assert "unplugged" in refused(*RX, *radio(f"fail={failure}"))
    (path,) = Path().glob("out/*.png")
    assert jscd.psnr(jscd.load_picture("sent.png"), jscd.load_picture(path)) > 20

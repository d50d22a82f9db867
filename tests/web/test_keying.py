"""A transmitter is keyed for its signal, and never stays keyed."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from helpers import JSCD, refused, start, wait_for
from jscd.io import key_guard

TX = JSCD, "tx", "sent.png", "--mode", "ssb"


def test_it_is_keyed_from_before_the_sound_until_after_it(rig):
    os.mkfifo("a.wav")
    with start(
        *TX,
        "--seconds",
        3,
        "--rig",
        rig.address,
        "--key-lead",
        0.5,
        "--key-tail",
        0.5,
        "-o",
        "a.wav",
    ) as sender:
        with open("a.wav", "rb") as sound:
            rig.until(True)
            keyed_at = time.monotonic()
            seconds = len(sound.read()) / 96000
        assert sender.wait() == 0 and rig.is_keyed() is False
    assert time.monotonic() - keyed_at > seconds + 0.5


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_any_signal_to_the_whole_group_releases_it(number, rig, card):
    with start(*TX, "--rig", rig.address, "-o", card, start_new_session=True) as sender:
        rig.until(True)
        os.killpg(sender.pid, number)
        sender.wait(20)
        rig.until(False)


def test_the_limit_releases_it_and_says_so(rig, card):
    assert "released after --key-limit, 1 s" in refused(
        *TX[1:], "--rig", rig.address, "--key-limit", 1, "-o", card
    )
    assert rig.is_keyed() is False


def test_the_limit_holds_even_if_the_sender_is_frozen(rig, card):
    with start(*TX, "--rig", rig.address, "--key-limit", 2, "-o", card) as sender:
        rig.until(True)
        sender.send_signal(signal.SIGSTOP)
        rig.until(False)
        sender.kill()


def test_a_lost_output_releases_it(rig):
    os.mkfifo("a.wav")
    with start(*TX, "--rig", rig.address, "-o", "a.wav") as sender:
        with open("a.wav", "rb"):
            rig.until(True)
        assert sender.wait() == 2 and rig.is_keyed() is False


def test_it_is_released_while_a_watched_folder_is_idle(rig, card):
    os.mkdir("camera")
    Path("sent.png").rename("camera/a.png")
    words = "--watch", "--mode", "ssb", "--seconds", 3, "--rig", rig.address, "-o", card
    with start(JSCD, "tx", "camera", *words) as sender:
        rig.until(True)
        rig.until(False)
        assert sender.poll() is None
        sender.terminate()


def test_if_the_rig_cannot_be_reached_nothing_is_sent(rig):
    rig.process.kill()
    rig.process.wait()
    line = refused(*TX[1:], "--rig", rig.address, "-o", "a.wav")
    assert f"the rig at {rig.address} cannot be reached, so nothing is sent" in line
    assert not list(Path().glob("*.wav"))


def test_a_release_that_is_refused_is_tried_again():
    told = []

    def answer():
        while told.count("T 0") < 3:
            with server.accept()[0] as line:
                told.append(line.recv(99).decode().strip())
                is_refused = told[-1] == "T 0" and told.count("T 0") < 3
                line.sendall(
                    b"0\n" if told[-1] == "t" else b"RPRT -5\n" if is_refused else b"RPRT 0\n"
                )

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=answer, daemon=True).start()
        address = f"127.0.0.1:{server.getsockname()[1]}"
        assert "may still be keyed" in refused(
            *TX[1:], "--seconds", 3, "--rig", address, "-o", "a.wav"
        )
        wait_for(lambda: told == ["t", "T 1", "T 0", "T 0", "T 0"])


@pytest.mark.parametrize("is_read", [True, False])
def test_a_rigctld_that_hangs_up_is_asked_again(is_read):
    def answer():
        for words in b"", b"", b"RPRT 0\n":
            with server.accept()[0] as line:
                # To close with the command unread resets the connection.
                line.recv(99, 0 if is_read or words else socket.MSG_PEEK)
                line.sendall(words)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=answer, daemon=True).start()
        assert key_guard.ask(*server.getsockname(), "T 1") == "RPRT 0"


def test_the_guard_releases_a_sender_that_falls_silent(rig):
    key_guard.ask("127.0.0.1", rig.port, "T 1")
    script = (
        "from jscd.io import key_guard as g; g.SILENT_SECONDS = 0.2; g._guard('127.0.0.1', %d, 999)"
    )
    with start(sys.executable, "-c", script % rig.port, stdin=subprocess.PIPE) as guard:
        guard.wait(60)
    assert rig.is_keyed() is False

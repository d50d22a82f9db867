"""pack and unpack on serial ports, sockets and archives, and through the real Direwolf."""

import bz2
import gzip
import json
import lzma
import os
import select
import signal
import socket
import subprocess
import tarfile
import time
import zipfile
from pathlib import Path

import pytest
import zstandard

import jscd
import optional
from helpers import JSCD, ROOT, ends_well_at, refused, run, start, wait_for
from jscd.cli import main
from optional import needs

pty = optional.module("pty")
termios = optional.module("termios")

TNC = ["--mode", "tnc", "--callsign", "N0CALL-11", "--packets", "16"]


@pytest.fixture(autouse=True)
def frames(tmp_path, monkeypatch, colour):
    monkeypatch.chdir(tmp_path)
    jscd.save_picture("a.png", colour[:96, :128])
    return list(jscd.pack(colour[:96, :128], mode="tnc", callsign="N0CALL-11", packets=16))


def is_whole():
    return any(json.loads(path.read_text())["final"] for path in Path("received").glob("*.json"))


def until_whole(process):
    wait_for(lambda: process.poll() is not None or is_whole())
    assert ends_well_at(signal.SIGINT, process)
    return process.stderr.read().decode()


def written_to_a_port(*words):
    """With the port's speed afterwards."""
    (tnc, port), got = pty.openpty(), b""
    with start(JSCD, *words, "-o", os.ttyname(port)) as sender:
        while (ready := select.select([tnc], [], [], 0.2)[0]) or sender.poll() is None:
            got += os.read(tnc, 2**16) if ready else b""
        assert sender.returncode == 0 and not sender.stderr.read()
    return got, termios.tcgetattr(port)[5]


def test_pack_makes_a_port_raw_and_sets_its_speed(frames):
    got = written_to_a_port("pack", "a.png", *TNC, "--baud", 57600, "--symbol-rate", "1M")
    assert got == (b"".join(frames), termios.B57600)


def test_so_does_tx_and_without_baud_the_speed_stays():
    words = ["tx", "a.png", "--framed", "--symbols", "20000"]
    assert main([*words, "-o", "a.bin"]) == 0
    assert written_to_a_port(*words) == (Path("a.bin").read_bytes(), termios.B38400)


@needs("linux")
def test_unpack_makes_a_port_raw_and_echoes_nothing(frames):
    tnc, port = pty.openpty()
    with start(JSCD, "unpack", os.ttyname(port), "--enhance", "off") as receiver:
        wait_for(lambda: not termios.tcgetattr(port)[3] & termios.ECHO)
        for frame in frames[:13]:
            os.write(tnc, frame)
        assert not until_whole(receiver) and not select.select([tnc], [], [], 0)[0]


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        listening.settimeout(60)
        yield listening, f"tcp://127.0.0.1:{listening.getsockname()[1]}"


def test_pack_never_gets_far_ahead_of_the_radio_and_drops_what_it_is_told(server, frames):
    with start(JSCD, "pack", "a.png", *TNC, "--symbol-rate", 9600, "-o", server[1]) as sender:
        with server[0].accept()[0] as line:
            line.sendall(frames[0])
            got, begun = b"", None
            while part := line.recv(2**16):
                got, begun = got + part, begun or time.monotonic()
        assert got == b"".join(frames) and sender.wait() == 0
    assert time.monotonic() - begun > 8 * len(got) / 9600 - 3


def test_pack_tells_of_a_tnc_that_goes_away(server):
    with start(JSCD, "pack", "a.png", *TNC, "-o", server[1]) as sender:
        server[0].accept()[0].close()
        assert sender.wait() == 2 and server[1] in sender.stderr.read().decode()


def test_unpack_connects_again_and_keeps_what_it_has(server, frames):
    with start(JSCD, "unpack", server[1], "--enhance", "off") as receiver:
        for half in frames[:8], frames[8:]:
            with server[0].accept()[0] as line:
                line.sendall(b"".join(half))
        assert "is being made again" in until_whole(receiver)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("pack a.png -o 127.0.0.1:8001", "write tcp://127.0.0.1:8001"),
        ("unpack localhost:8001", "write tcp://localhost:8001"),
        ("unpack tcp://127.0.0.1", "tcp://HOST:PORT"),
        ("unpack tcp://127.0.0.1:99999", "tcp://HOST:PORT"),
        ("pack a.png --mode tnc -o a.kiss", "AX.25 needs a --callsign"),
        ("pack a.png --mode tnc --callsign PA3/N0CALL -o a.kiss", "up to 6 letters"),
        ("pack a.png --mode tnc --callsign N0CALL-16 -o a.kiss", "-0 to -15"),
    ],
)
def test_a_mistake_is_named_and_makes_no_file(words, cause, caplog):
    assert main(words.split()) == 2 and cause in caplog.text and os.listdir() == ["a.png"]


def test_a_tnc_that_is_not_there_is_named(server):
    server[0].close()
    assert "refused" in refused("unpack", server[1])


@pytest.mark.parametrize("kind", ["gz", "bz2", "xz", "zst", "zip", "tar.gz", "folder"])
def test_logs_may_be_compressed_or_in_folders(kind, frames):
    os.makedirs("logs/monday")
    for number, frame in enumerate(frames):
        Path(f"logs/monday/{number}").write_text(frame.hex(" "))
    if packer := {"gz": gzip, "bz2": bz2, "xz": lzma, "zst": zstandard}.get(kind):
        Path("a").write_bytes(b"".join(packer.compress(f"{f.hex()}\n".encode()) for f in frames))
    elif kind == "zip":
        with zipfile.ZipFile("a", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in Path("logs/monday").iterdir():
                archive.write(path)
    elif kind == "tar.gz":
        with tarfile.open("a", "w:gz") as archive:
            archive.add("logs")
    assert (
        main(["unpack", "logs" if kind == "folder" else "a", "--enhance", "off"]) == 0
        and is_whole()
    )


def test_each_verb_names_the_other_for_its_input(frames, caplog):
    for name in "a.kiss", "a.wav", "a.cf32":
        Path(name).write_bytes(b"".join(frames))
        caplog.clear()
        assert main(["rx", name]) and "`jscd unpack`" in caplog.text
    assert main(["tx", "a.png", "--mode", "ssb", "--seconds", "3", "-o", "b.wav"]) == 0
    assert main(["unpack", "b.wav"]) == 1 and "`jscd rx`" in caplog.text


@needs("direwolf")
def test_a_picture_crosses_two_direwolves():
    """Direwolf listens on every address, so it gets a network of its own."""
    script = ROOT / "tests/cli/through_direwolf.sh"
    ways = ["unshare", "--user", "--map-root-user", "--net"], ["unshare", "--net"]
    allowed = [way for way in ways if not subprocess.run([*way, "true"]).returncode]
    if not allowed:
        pytest.skip("this system, like most containers, allows no network namespace")
    run(*allowed[0], "bash", script, JSCD, *TNC)
    log = Path("heard.log").read_bytes()
    assert (
        is_whole()
        and log.count(b"N0CALL-11>JSCD:(UI cmd") == 16
        and b"APRS" not in log.partition(b"N0CALL-11>")[2]
    )

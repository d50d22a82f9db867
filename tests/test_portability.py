"""What must hold on every system. scripts/check-windows and check-32-bit run these too."""

import os
import re
import socket
import subprocess
import sys
import threading

import pytest

import jscd
from helpers import JSCD, ROOT, wait_for
from jscd.cli import _with_files_matched
from jscd.io import files
from jscd.io.system import system
from jscd.schemes import weaving


def users_of(pattern, folder, *endings):
    paths = (path for ending in endings for path in (ROOT / folder).rglob(f"*.{ending}"))
    return {path.name for path in paths if re.search(pattern, path.read_text("utf-8"))}


def test_one_header_knows_the_compiler():
    dialect = r"__builtin|__attribute__|__int128|#pragma GCC|gnu::|\bM_(PI|LN2)|\blong \w+ ="
    assert users_of(dialect, "lib", "h", "cpp") == {"compiler.h"}


def test_one_module_knows_each_system():
    posix = r"import (fcntl|termios|pty|resource)|start_new_session|CDLL\(None|O_NONBLOCK"
    assert users_of(posix, "python", "py") == {"posix.py"}
    assert users_of("msvcrt|WinDLL", "python", "py") == {"windows.py"}


def test_the_packages_have_one_version():
    assert (ROOT / "debian/changelog").read_text().startswith(f"gr-jscd ({jscd.__version__})")


def test_a_headers_places_in_the_longest_stream_are_those_of_whole_numbers():
    count, core = 5000, weaving.CORE_SYMBOLS
    places = weaving._places(2**28, 1, True, count).tolist()
    wanted = (count - 1) * (2**28 - core) // count
    assert places[-1] - sum(place < places[-1] for place in places[:core]) == wanted


def test_a_pipe_is_readable_once_it_has_something_or_has_ended():
    out, into = os.pipe()
    with open(out, "rb", 0) as reader, open(into, "wb", 0) as writer:
        assert not system.is_readable(reader, 0.01)
        writer.write(b"\r\n\x1a")
        assert system.is_readable(reader, 5) and reader.read(9) == b"\r\n\x1a"
        writer.close()
        assert system.is_readable(reader, 5)


def test_a_lock_keeps_out_another_lock_but_no_reader(tmp_path):
    (path := tmp_path / "a").write_bytes(b"kept")
    with open(path, "a+b", 0) as first, open(path, "a+b", 0) as second:
        system.lock(first)
        with pytest.raises(BlockingIOError):
            system.lock(second)
        assert path.read_bytes() == b"kept"


def test_a_file_that_a_viewer_holds_for_a_moment_is_still_replaced(tmp_path):
    (path := tmp_path / "a").write_bytes(b"old")
    threading.Timer(0.2, path.open("rb").close).start()
    files.write(path, b"new")
    assert path.read_bytes() == b"new"


def test_patterns_are_matched_for_a_shell_that_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "b.jpg", "a.jpg":
        (tmp_path / name).touch()
    matched = _with_files_matched(["tx", "*.jpg", "*.png", "--caption", "*"])
    assert matched == ["tx", "a.jpg", "b.jpg", "*.png", "--caption", "*"]


def test_a_picture_goes_down_a_pipe_as_bytes(picture_file, tmp_path):
    sent = subprocess.run([JSCD, "pack", picture_file, "-o", "-"], capture_output=True, check=True)
    subprocess.run([JSCD, "unpack", "-", "-o", tmp_path / "got"], input=sent.stdout, check=True)
    (got,) = (tmp_path / "got").glob("*.png")
    assert jscd.psnr(*map(jscd.load_picture, (picture_file, got))) > 28


def test_a_transmitter_is_released_when_its_sender_is_killed():
    told = []

    def answer():
        while told[-1:] != [b"T 0\n"]:
            with server.accept()[0] as line:
                told.append(line.recv(9))
                line.sendall(b"RPRT 0\n")

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=answer, daemon=True).start()
        address = f"127.0.0.1:{server.getsockname()[1]}"
        code = f"from jscd.io.rigs import Rig; rig = Rig('{address}'); rig.key(99); input()"
        with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE) as sender:
            wait_for(lambda: b"T 1\n" in told)
            sender.kill()
        wait_for(lambda: told[-1] == b"T 0\n")

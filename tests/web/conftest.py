import contextlib
import http.client
import json
import os
import signal
import socket
import subprocess
import threading
import time

import pytest

import optional
from helpers import JSCD, start, wait_for
from jscd.io import key_guard


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, picture_file):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    # No real card may be found.
    (tmp_path / "none.conf").write_text("")
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "none.conf"))


class Station:
    def __init__(self, *words):
        self.process = start(JSCD, "station", "--port", 0, *words)
        line = self.process.stdout.readline().decode()
        assert line, self.process.stderr.read().decode()
        self.link = self.own_link = line.split()[-1]
        self.host = self.link.split("/")[2]
        if "--listen" in words:
            self.own_link = self.process.stdout.readline().decode().split()[-1]
            self.token = self.own_link.partition("#")[2]
        else:
            self.token = self.get("settings")["token"]

    def ask(self, path, body=None, **headers):
        """The status, the content and the headers."""
        with contextlib.closing(http.client.HTTPConnection(self.host, timeout=90)) as line:
            headers = {name.replace("_", "-"): value for name, value in headers.items()}
            line.request("GET" if body is None else "POST", path, body, headers)
            response = line.getresponse()
            return response.status, response.read(), response.headers

    def get(self, name):
        return json.loads(self.ask(f"/api/{name}")[1])

    def post(self, name, body=b"", status=200):
        body = json.dumps(body).encode() if isinstance(body, dict) else body
        code, content, _ = self.ask(f"/api/{name}", body, X_Token=self.token)
        assert code == status, content
        return content

    def until_sent(self):
        wait_for(lambda: not self.get("state")["sending"]["busy"])
        return self.get("state")["sending"]

    def end(self):
        if os.name == "nt":  # where no signal can be sent to just one process
            self.process.kill()
            return
        self.process.send_signal(signal.SIGINT)
        said = self.process.communicate(timeout=60)[1].decode()
        assert self.process.returncode in (0, -signal.SIGKILL) and "Traceback" not in said, said


@pytest.fixture
def station():
    """Starts one with those words."""
    started = []
    yield lambda *words: started.append(Station(*words)) or started[-1]
    for each in started:
        if each.process.returncode is None:
            each.end()


class Rig:
    """Hamlib's dummy."""

    def __init__(self):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        words = f"rigctld -m 1 -P RIG -T 127.0.0.1 -t {self.port}".split()
        self.process = subprocess.Popen(words, stderr=subprocess.DEVNULL)
        wait_for(lambda: self.is_keyed() is not None)

    def is_keyed(self):
        with contextlib.suppress(OSError):
            return key_guard.ask("127.0.0.1", self.port, "t") == "1"
        return None

    def until(self, is_keyed):
        wait_for(lambda: self.is_keyed() is is_keyed)


@pytest.fixture
def rig():
    optional.require("rigctld")
    yield (made := Rig())
    made.process.kill()
    made.process.wait()


@pytest.fixture
def card(tmp_path):
    """A pipe that takes 48 kHz sound at a sound card's pace."""
    optional.require("linux")
    os.mkfifo(path := tmp_path / "card.wav")

    def play():
        while True:
            with open(path, "rb") as sound:
                while sound.read(9600):
                    time.sleep(0.1)

    threading.Thread(target=play, daemon=True).start()
    return path

"""Keying a transmitter through Hamlib's rigctld."""

import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from jscd.errors import InputError
from jscd.io import key_guard
from jscd.io.system import system
from jscd.options import Option

_USUAL_PORT = 4532


def _address(text: Any) -> str:
    found = re.fullmatch(
        r"([A-Za-z0-9][\w.-]{0,252}|\[[0-9a-fA-F:]+\])(?::(\d{1,5}))?", str(text), re.ASCII
    )
    if not (found and 0 < int(found[2] or _USUAL_PORT) < 2**16):
        raise InputError(f"rig must be HOST:PORT, such as localhost:{_USUAL_PORT}, not {text}")
    return f"{found[1]}:{found[2] or _USUAL_PORT}"


RIG = Option("rig", _address, None, "HOST:PORT", "Hamlib's rigctld, which keys the transmitter")


class Rig:
    """Raises InputError if it cannot be reached. Any thread may release it."""

    def __init__(self, address: str) -> None:
        self._address = RIG.parse(address)
        host, _, port = self._address.rpartition(":")
        self._place, self._lock = (host.strip("[]"), int(port)), threading.RLock()
        self._guard: subprocess.Popen[bytes] | None = None
        with self._naming("cannot be reached, so nothing is sent"):
            key_guard.ask(*self._place, "t")

    @property
    def is_keyed(self) -> bool:
        """By us."""
        return self._guard is not None

    def key(self, limit: float) -> None:
        """For `limit` seconds at most, and only while keep_alive() is called."""
        command = [sys.executable, "-I", "-S", key_guard.__file__, *map(str, (*self._place, limit))]
        with self._lock, self._naming("cannot be keyed, so nothing is sent"):
            pipe = subprocess.PIPE
            self._guard = guard = subprocess.Popen(
                command, 0, None, pipe, pipe, subprocess.DEVNULL, **system.APART
            )
            assert guard.stdout
            with guard.stdout:
                if not guard.stdout.read(1):
                    raise OSError("the process that would release it did not start")
            key_guard.ask(*self._place, "T 1")

    def keep_alive(self) -> None:
        """Raises InputError if it has been released for want of that, or at its limit."""
        with self._lock:
            if self._guard and not self._tell(key_guard.ALIVE):
                raise InputError("the transmitter was released, since the sending had stalled")

    def release(self) -> None:
        """If this fails, the guard goes on trying."""
        with self._lock:
            if not (guard := self._guard):
                return
            try:
                with self._naming("may still be keyed, and is being tried again"):
                    key_guard.ask(*self._place, "T 0")
                self._tell(key_guard.RELEASED)
            finally:
                self._guard = None
                assert guard.stdin
                guard.stdin.close()
                threading.Thread(target=guard.wait, daemon=True).start()

    def _tell(self, byte: bytes) -> bool:
        assert self._guard and self._guard.stdin
        with suppress(OSError):
            return bool(self._guard.stdin.write(byte))
        return False

    @contextmanager
    def _naming(self, fate: str) -> Iterator[None]:
        try:
            yield
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"the rig at {self._address} {fate}: {cause}") from None

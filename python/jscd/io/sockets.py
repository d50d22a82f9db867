"""A TNC's socket."""

import logging
import os
import re
import select
import socket
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

from jscd.errors import InputError
from jscd.io import files
from jscd.text import printable

_CONNECT_SECONDS, _RETRY_SECONDS, _WAIT_SECONDS, _CLOSING_SECONDS = 5, 1, 0.1, 2
_CHUNK = 2**16
_BARE_ADDRESS = re.compile(r"(localhost|[\w-]+(\.[\w-]+)+|\[[0-9a-f:]+\]):\d{1,5}", re.I)

_log = logging.getLogger(__name__)


def is_socket(name: str) -> bool:
    """Whether it is tcp://HOST:PORT. Raises InputError for an address that lacks the tcp://."""
    if _BARE_ADDRESS.fullmatch(name) and not os.path.exists(name):
        raise InputError(f"{name}: write tcp://{name} for a socket, or ./{name} for a file")
    return name.lower().startswith("tcp://")


def connected(name: str) -> socket.socket:
    """To tcp://HOST:PORT. Raises InputError if it cannot be reached."""
    try:
        parts = urlsplit(name)
        if not (parts.hostname and parts.port):
            raise ValueError
        with files.naming(name):
            line = socket.create_connection((parts.hostname, parts.port), _CONNECT_SECONDS)
    except InputError:
        raise
    except ValueError:
        raise InputError(
            f"{name}: an address is tcp://HOST:PORT, with a port up to 65535"
        ) from None
    line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    line.settimeout(None)
    return line


def received(name: str) -> Generator[bytes, None, None]:
    """What comes, with an empty chunk while nothing does. After a break it connects again."""
    line = connected(name)
    while True:
        with line, suppress(OSError):
            yield from _until_closed(line)
        _log.warning("%s", printable(f"{name}: the connection broke, and is being made again"))
        while True:
            due = time.monotonic() + _RETRY_SECONDS
            while time.monotonic() < due:
                time.sleep(_WAIT_SECONDS)
                yield b""
            with suppress(InputError):
                line = connected(name)
                break


def _until_closed(line: socket.socket) -> Iterator[bytes]:
    while True:
        if not select.select([line], [], [], _WAIT_SECONDS)[0]:
            yield b""
        elif chunk := line.recv(_CHUNK):
            yield chunk
        else:
            return


@contextmanager
def sending(name: str) -> Iterator[Callable[[bytes], None]]:
    """Gives a function that sends bytes. What the TNC says is dropped."""

    def has_ended(seconds: float) -> bool:
        return bool(select.select([line], [], [], seconds)[0]) and not line.recv(_CHUNK)

    def send(content: bytes) -> None:
        if has_ended(0):
            raise InputError(f"{name}: the other end has closed the connection")
        line.sendall(content)

    with connected(name) as line, files.naming(name):
        yield send
        # To close with something unread would throw away what is still unsent.
        line.shutdown(socket.SHUT_WR)
        deadline = time.monotonic() + _CLOSING_SECONDS
        while time.monotonic() < deadline and not has_ended(_WAIT_SECONDS):
            pass

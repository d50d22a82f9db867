"""Releases a transmitter if the program that keyed it dies, hangs or goes on too long.

rigctld leaves a radio keyed when its client is gone, so this runs as a process of its own:
`key_guard.py HOST PORT LIMIT`. It imports only the standard library, so that it starts at once.
"""

import os
import queue
import signal
import socket
import sys
import threading
import time
from contextlib import suppress

ALIVE, RELEASED = b".", b"!"
"""What it is told on its standard input."""
SILENT_SECONDS = 15
"""For so long, it may be told nothing."""

_ANSWER_SECONDS, _RETRY_SECONDS, _TRIES = 3, 1, 600
_MOST_HANG_UPS = 5


def ask(host: str, port: int, command: str) -> str:
    """rigctld's answer. Raises OSError if there is none, or if it is a refusal."""
    # Hamlib 4.6 now and then hangs up on one client as another leaves.
    answers = (_answer(host, port, command) for _ in range(_MOST_HANG_UPS))
    answer = next(filter(None, answers), "")
    # Some rigs cannot say whether they are keyed.
    if not (
        answer == "RPRT 0" if command.startswith("T") else answer[:1] in ("0", "1", "2", "3", "R")
    ):
        raise OSError(f"rigctld answers {answer or 'nothing'} to {command}")
    return answer


def _answer(host: str, port: int, command: str) -> str:
    """Empty, if it hangs up."""
    with (
        suppress(BrokenPipeError, ConnectionAbortedError, ConnectionResetError),
        socket.create_connection((host, port), _ANSWER_SECONDS) as line,
    ):
        line.sendall(f"{command}\n".encode())
        return line.makefile("rb").readline(80).decode(errors="replace").strip()
    return ""


def _is_released_in_time(limit: float) -> bool:
    told: queue.Queue[bytes] = queue.Queue()

    def listen() -> None:
        for byte in iter(lambda: os.read(0, 1), b""):
            told.put(byte)
        told.put(b"")

    threading.Thread(target=listen, daemon=True).start()
    deadline, byte = time.monotonic() + limit, ALIVE
    with suppress(queue.Empty, KeyboardInterrupt):
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        os.write(1, ALIVE)
        while byte == ALIVE and (left := deadline - time.monotonic()) > 0:
            byte = told.get(timeout=min(left, SILENT_SECONDS))
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, signal.SIG_IGN)
    return byte == RELEASED


def _guard(host: str, port: int, limit: float) -> None:
    for _ in range(0 if _is_released_in_time(limit) else _TRIES):
        with suppress(OSError):
            ask(host, port, "T 0")
            return
        time.sleep(_RETRY_SECONDS)


if __name__ == "__main__":
    _guard(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))

"""Standard output and the log, made safe to write anything to."""

import logging
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO

from jscd.io.system import system
from jscd.text import printable

_CLEAR_LINE = "\r\033[K"

_showing = threading.Lock()
_shown: list[Any] = ["", 0.0]  # the passing line, and since when


class Output:
    """Standard output. If it fails, as on a full disk, that is said once and the work goes on."""

    def __init__(self, stream: TextIO | None) -> None:
        self.stream, self.has_failed = stream, False

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        """Flushes each line, so that a failure shows here."""
        if self.stream is None:
            return len(text)
        encoding = self.stream.encoding or "utf-8"
        try:
            self.stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
            if text.endswith("\n"):
                self.stream.flush()
        except OSError as error:
            # What is still buffered would fail again as the interpreter exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.stream.fileno())
            if error.errno in system.CLOSED_PIPE:
                raise BrokenPipeError from None
            self.has_failed = True
            logging.error("standard output: %s", error.strerror)
        return len(text)


class _OneLine(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        return (_CLEAR_LINE if _is_terminal() else "") + printable(super().formatMessage(record))


@contextmanager
def guarded(name: str) -> Iterator[Output]:
    """Within it, print() goes to an Output, and each log record is one line after `name`."""
    handler, output = logging.StreamHandler(), Output(sys.stdout)
    handler.setFormatter(_OneLine(f"{name}: %(message)s"))
    logging.basicConfig(handlers=[handler])
    with redirect_stdout(output):
        yield output


@contextmanager
def output_kept_apart() -> Iterator[None]:
    """Within it, what drivers and GNU Radio print goes to standard error."""
    output = sys.stdout
    if not isinstance(output, Output) or output.stream is not sys.__stdout__ or not output.stream:
        yield
        return
    output.stream.flush()
    with open(os.dup(1), "w", encoding=output.stream.encoding) as ours:
        os.dup2(2, 1)
        output.stream = ours
        try:
            yield
        finally:
            system.flush_c_streams()
            os.dup2(ours.fileno(), 1)
            output.stream = sys.__stdout__


def show(text: str) -> None:
    """Puts a passing line on a terminal, in place of the last."""
    with _showing:
        if text != _shown[0]:
            _shown[:] = text, time.monotonic()
            _draw(text)


@contextmanager
def working(text: str = "") -> Iterator[None]:
    """Within it, a passing line that stands still counts its seconds. `text` is a first one."""

    def count() -> None:
        while not ended.wait(1):
            with _showing:
                if _shown[0] and (seconds := time.monotonic() - _shown[1]) > 1:
                    _draw(f"{_shown[0]} ({seconds:.0f} s)")

    ended, _shown[:] = threading.Event(), (text, time.monotonic())
    if _is_terminal():
        threading.Thread(target=count, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
        show("")


def _draw(text: str) -> None:
    if _is_terminal():
        # A line that wraps could not be cleared.
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 999
        print(_CLEAR_LINE + printable(text)[: width - 1], end="", file=sys.stderr, flush=True)


def _is_terminal() -> bool:
    return bool(sys.stderr) and sys.stderr.isatty() and system.takes_escapes(sys.stderr.fileno())

"""What Linux and macOS do in their own way."""

import ctypes
import errno
import fcntl
import os
import select
import signal
import termios
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

APART: dict[str, Any] = {"start_new_session": True}
STOPPING_SIGNALS = signal.SIGINT, signal.SIGTERM
CLOSED_PIPE = (errno.EPIPE,)


def is_device(path: str) -> bool:
    """Whether it may be a serial port: to open it and see could reset the device behind it."""
    with suppress(OSError):
        return Path(path).is_char_device() and path != os.devnull
    return False


def open_at_once(path: str, flags: int) -> int:
    """A port would wait for a modem's carrier. A named pipe should wait for its other end."""
    number = os.open(path, flags | os.O_NOCTTY | os.O_NONBLOCK * is_device(path), 0o666)
    os.set_blocking(number, True)
    return number


def make_raw(number: int, baud: int | None) -> None:
    """If it is any terminal but the user's own. Raises ValueError for a speed that it lacks."""
    if not os.isatty(number):
        return
    with suppress(OSError):
        if os.tcgetpgrp(number) > 0:
            return
    if baud and not hasattr(termios, f"B{baud}"):
        raise ValueError(baud)
    try:
        _, _, control, _, *speeds, letters = termios.tcgetattr(number)
        control &= ~(termios.CSIZE | termios.PARENB)
        control |= termios.CS8 | termios.CLOCAL | termios.CREAD
        letters[termios.VMIN], letters[termios.VTIME] = 1, 0
        speeds = [getattr(termios, f"B{baud}")] * 2 if baud else speeds
        termios.tcsetattr(number, termios.TCSANOW, [0, 0, control, 0, *speeds, letters])
    except termios.error as error:
        raise OSError(*error.args) from None


def is_readable(file: IO[bytes], seconds: float) -> bool:
    """Whether a pipe or a port has something, or has ended, within that time."""
    return bool(select.select([file], [], [], seconds)[0])


def lock(file: IO[bytes]) -> None:
    """Until it is closed. Raises BlockingIOError if another has it."""
    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def replace(new: Path, old: Path) -> None:
    """Gives the new file the old one's name, in one step."""
    new.replace(old)


def flush_c_streams() -> None:
    """Those that drivers print to."""
    ctypes.CDLL(None).fflush(None)


def takes_escapes(number: int) -> bool:
    """Whether it is a terminal that can clear a line."""
    return os.isatty(number)

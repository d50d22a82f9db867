"""Serial ports. Until it is made raw, one changes line ends, echoes, and drops some bytes."""

import os
import termios
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from jscd.errors import InputError
from jscd.io import files
from jscd.options import integer

BAUD = integer("baud", (50,), None, "N", "a serial port's speed (default: as it is set)")


def open_raw(path: files.PathLike | int, mode: str, baud: int | None = None) -> BinaryIO:
    """Like open(), with no buffer. Any terminal but the user's own is made raw, and stays so."""
    file = open(path, mode, buffering=0, opener=_without_waiting)  # noqa: SIM115
    try:
        if file.isatty() and not _is_the_users(file.fileno()):
            _make_raw(file.fileno(), baud)
    except BaseException:
        file.close()
        raise
    return file  # type: ignore[return-value]


def is_terminal(path: files.PathLike) -> bool:
    """Whether it may be one: to open it and see could reset the device behind it."""
    return Path(path).is_char_device() and path != os.devnull


def _without_waiting(path: files.PathLike, flags: int) -> int:
    """A port would wait for a modem's carrier. A named pipe should wait for its other end."""
    number = os.open(path, flags | os.O_NOCTTY | os.O_NONBLOCK * is_terminal(path), 0o666)
    os.set_blocking(number, True)
    return number


def _is_the_users(number: int) -> bool:
    with suppress(OSError):
        return os.tcgetpgrp(number) > 0
    return False


def _make_raw(number: int, baud: int | None) -> None:
    if baud and not hasattr(termios, f"B{baud}"):
        raise InputError(f"--baud {baud} is not a speed that this system's serial ports have")
    try:
        _, _, control, _, *speeds, letters = termios.tcgetattr(number)
        control &= ~(termios.CSIZE | termios.PARENB)
        control |= termios.CS8 | termios.CLOCAL | termios.CREAD
        letters[termios.VMIN], letters[termios.VTIME] = 1, 0
        speeds = [getattr(termios, f"B{baud}")] * 2 if baud else speeds
        termios.tcsetattr(number, termios.TCSANOW, [0, 0, control, 0, *speeds, letters])
    except termios.error as error:
        raise OSError(*error.args) from None

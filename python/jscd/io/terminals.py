"""Serial ports. Until it is made raw, one changes line ends, echoes, and drops some bytes."""

import os
from typing import BinaryIO

from jscd.errors import InputError
from jscd.io import files
from jscd.io.system import system
from jscd.options import integer

BAUD = integer("baud", (50,), None, "N", "a serial port's speed (default: as it is set)")


def open_raw(path: files.PathLike | int, mode: str, baud: int | None = None) -> BinaryIO:
    """Like open(), with no buffer. Any terminal but the user's own is made raw, and stays so."""
    name = path if isinstance(path, int) else os.fspath(path)
    file = open(name, mode, buffering=0, opener=system.open_at_once)  # noqa: SIM115
    try:
        system.make_raw(file.fileno(), baud)
    except BaseException as error:
        file.close()
        if isinstance(error, ValueError):
            cause = f"--baud {baud} is not a speed that this system's serial ports have"
            raise InputError(cause) from None
        raise
    return file  # type: ignore[return-value]

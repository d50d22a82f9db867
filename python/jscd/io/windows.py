"""What Windows does in its own way. It has the names of posix.py."""

import sys

assert sys.platform == "win32"

import ctypes
import errno
import functools
import msvcrt
import os
import re
import signal
import struct
import subprocess
import time
from ctypes import byref, wintypes
from pathlib import Path
from typing import IO, Any

# With a hidden console of its own, a process outlives Ctrl-C and the closing of our window.
APART: dict[str, Any] = {
    "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
}
STOPPING_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGBREAK
CLOSED_PIPE = errno.EPIPE, errno.EINVAL

_KERNEL = ctypes.WinDLL("kernel32", use_last_error=True)
_DEVICES = "\\\\.\\"
_PORT = re.compile(r"(?:\\\\\.\\)?(COM\d+):?", re.IGNORECASE)
_POLL_SECONDS, _RETRY_SECONDS, _TRIES = 0.002, 0.05, 40
_LOCKED_BYTE = 2**31 - 2  # far beyond the end, since no one else could read it
_ESCAPES = 4
_FOR_EVER = 2**32 - 1
_BINARY_WITH_DTR_AND_RTS = 0x1011


class _PortState(ctypes.Structure):
    _fields_ = (
        *((name, wintypes.DWORD) for name in ("length", "baud", "flags")),
        ("limits", wintypes.WORD * 3),
        *((name, wintypes.BYTE) for name in ("bits", "parity", "stop_bits")),
        ("letters", wintypes.BYTE * 7),
    )


def is_device(path: str) -> bool:
    """By its name alone: to ask about a port or a named pipe would open it."""
    return bool(_PORT.fullmatch(path)) or path.startswith(_DEVICES + "pipe\\")


def open_at_once(path: str, flags: int) -> int:
    """A port is opened both ways, which its settings need, and cannot be created."""
    if port := _PORT.fullmatch(path):
        return os.open(_DEVICES + port[1], os.O_RDWR | os.O_BINARY | os.O_NOINHERIT)
    return os.open(path, flags & ~(os.O_CREAT | os.O_TRUNC) if is_device(path) else flags)


def make_raw(number: int, baud: int | None) -> None:
    """If it is a serial port. Raises ValueError for a speed that it lacks."""
    state = _PortState(ctypes.sizeof(_PortState))
    if not (os.isatty(number) and _KERNEL.GetCommState(_handle(number), byref(state))):
        return
    state.baud, state.flags = baud or state.baud, _BINARY_WITH_DTR_AND_RTS
    state.bits, state.parity, state.stop_bits = 8, 0, 0
    if not _KERNEL.SetCommState(_handle(number), byref(state)):
        raise ValueError(baud) if baud else ctypes.WinError(ctypes.get_last_error())
    # These make a read wait for one byte, and then give what there is.
    timeouts = struct.pack("5L", _FOR_EVER, _FOR_EVER, _FOR_EVER - 1, 0, 0)
    _KERNEL.SetCommTimeouts(_handle(number), timeouts)


def is_readable(file: IO[bytes], seconds: float) -> bool:
    """Whether a pipe or a port has something, or has ended, within that time."""
    deadline = time.monotonic() + seconds
    while not (has_some := _has_some(_handle(file.fileno()))) and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
    return has_some


def lock(file: IO[bytes]) -> None:
    """Until it is closed. Raises BlockingIOError if another has it."""
    file.seek(_LOCKED_BYTE)
    try:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    except PermissionError:
        raise BlockingIOError from None


def replace(new: Path, old: Path) -> None:
    """It waits a little for a viewer or a virus scanner, which may hold either open."""
    for tries_left in reversed(range(_TRIES)):
        try:
            new.replace(old)
            return
        except PermissionError:
            if not tries_left:
                raise
            time.sleep(_RETRY_SECONDS)


def flush_c_streams() -> None:
    """Those that drivers print to."""
    ctypes.CDLL("ucrtbase").fflush(None)


@functools.cache
def takes_escapes(number: int) -> bool:
    """Whether it is a console that can clear a line, once it is asked to."""
    mode = wintypes.DWORD()
    is_console = os.isatty(number) and _KERNEL.GetConsoleMode(_handle(number), byref(mode))
    return bool(is_console and _KERNEL.SetConsoleMode(_handle(number), mode.value | _ESCAPES))


def _handle(number: int) -> wintypes.HANDLE:
    return wintypes.HANDLE(msvcrt.get_osfhandle(number))


def _has_some(handle: wintypes.HANDLE) -> bool:
    """What is neither a pipe nor a port, or is broken, is left for a read to find out."""
    waiting, port = wintypes.DWORD(), (wintypes.DWORD * 3)()
    if _KERNEL.PeekNamedPipe(handle, None, 0, None, byref(waiting), None):
        return waiting.value > 0
    return not _KERNEL.ClearCommError(handle, byref(waiting), port) or port[1] > 0

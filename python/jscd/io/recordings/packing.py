"""Compressed bytes, known by how they begin, and unpacked in bounded memory."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import Any

from jscd.errors import InputError
from jscd.io import files

DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile)
"""What an unpacker's read1() raises."""

_MARKS = {
    "gzip": rb"\x1f\x8b\x08",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\0",
}
_STEP = 1024  # bytes, which zstd can unpack to 32 MB
_XZ_BYTES = 2**27  # twice what xz -9 needs
_CHUNK = 2**19


class CutShortError(EOFError):
    """The compressed bytes end before their own end."""


def packing_of(start: bytes) -> str | None:
    """The compressor whose output begins so, if any."""
    packing = next((name for name, mark in _MARKS.items() if re.match(mark, start)), None)
    if packing == "gzip":  # its mark is so short that samples may have it by chance
        try:
            zlib.decompressobj(zlib.MAX_WBITS + 16).decompress(start, _STEP)
        except zlib.error:
            return None
    return packing


def unpacker(packing: str, packed: Any) -> Any:
    """Something with read1(), for something with read()."""
    if packing == "gzip":
        return gzip.GzipFile(fileobj=packed)
    if packing == "bzip2":
        return _Frames(packed, bz2.BZ2Decompressor, OSError)
    if packing == "xz":
        return _Frames(packed, lambda: lzma.LZMADecompressor(memlimit=_XZ_BYTES), lzma.LZMAError)
    try:
        import zstandard
    except ImportError:
        raise InputError("zstd needs an extra: pip install zstandard") from None
    return _Frames(packed, zstandard.ZstdDecompressor().decompressobj, zstandard.ZstdError)


def zipped(path: files.PathLike) -> Iterator[bytes]:
    """The files in a zip archive, with a line's end after each."""
    try:
        with zipfile.ZipFile(path) as archive:
            for member in archive.infolist():
                # The library puts no bound on what the other methods unpack at a time.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile("it has an unusual method")
                with archive.open(member) as file:
                    while chunk := file.read(_CHUNK):
                        yield chunk
                yield b"\n"
    # A forged offset makes seek() fail with an OSError.
    except (zipfile.BadZipFile, OSError, RuntimeError, ValueError, OverflowError, *DAMAGE) as error:
        raise InputError(f"the zip archive cannot be read: {error}") from None


class _Frames:
    """The libraries' own readers take no bound, or take a file that was cut for a whole one."""

    def __init__(self, packed: Any, new_frame: Callable[[], Any], damage: type[Exception]) -> None:
        self._packed, self._new_frame, self._damage = packed, new_frame, damage
        self._frame, self._ready = new_frame(), memoryview(b"")

    def read1(self, count: int) -> bytes:
        while not self._ready:
            frame, more = self._frame, b""
            is_bounded = hasattr(frame, "needs_input")
            if frame.eof or not is_bounded or frame.needs_input:
                spare = frame.unused_data if frame.eof else b""
                if not (more := spare or self._packed.read(_STEP)):
                    if frame.eof:
                        return b""
                    raise CutShortError("the file is cut short")
            self._frame = self._new_frame() if frame.eof else frame
            try:
                self._ready = memoryview(self._frame.decompress(more, *[_CHUNK] * is_bounded))
            except self._damage as error:
                raise EOFError(error) from None
        ready, self._ready = self._ready[:count], self._ready[count:]
        return bytes(ready)

    read = read1

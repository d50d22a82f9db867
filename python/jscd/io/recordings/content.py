"""The bytes of a file or a pipe, unpacked if need be, and what a format makes of them."""

import gzip
import logging
import os
import select
import stat
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from jscd.errors import InputError
from jscd.io import files
from jscd.io.recordings.formats import PIPE, SampleType
from jscd.text import printable

_GZIP, _ZSTD = b"\x1f\x8b\x08", b"\x28\xb5\x2f\xfd"
_CHUNK = 2**19
_TRIED_BYTES = 1024
_ZSTD_STEP = 1024  # bytes, which can unpack to 32 MB
_WAIT_SECONDS = 0.1

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StoredSamples:
    """What a recording's header says, and the way to its samples."""

    sample_type: SampleType
    chunks: Iterator[bytes]
    """An empty one means that a pipe is idle."""
    rate: float | None = None
    centre: float | None = None
    parts: int = 1
    """The recordings in the file."""
    why_empty: str = "the recording is empty"
    """What to say if no chunk comes."""
    started: float | None = None
    """In seconds since 1970."""


class Content:
    """Reads forwards only. gzip and zstd are known by their first bytes."""

    def __init__(self, path: files.PathLike) -> None:
        self._path = path
        self._file = open(os.dup(0) if path == PIPE else path, "rb", buffering=0)  # noqa: SIM115
        self.is_file = stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
        self.is_packed = False
        self._source: Any = self._file
        self._ahead = b""

    def unpack(self) -> None:
        """From here on, if what comes is compressed."""
        if not (packing := packing_of(self.peek(_TRIED_BYTES))):
            return
        packed: Any = _Resumed(self._ahead, self._source)
        self._source = _Zstd(packed) if packing == "zstd" else gzip.GzipFile(fileobj=packed)
        self._ahead, self.is_packed = b"", True

    def peek(self, count: int) -> bytes:
        """What read() would give."""
        while len(self._ahead) < count and (more := self._more(count - len(self._ahead))):
            self._ahead += more
        return self._ahead[:count]

    def read(self, count: int) -> bytes:
        """Waits for that many bytes. Fewer come only at the end."""
        content = self.peek(count)
        self._ahead = self._ahead[count:]
        return content

    def skip(self, count: int) -> None:
        """Passes over that many bytes, in bounded memory."""
        if self.is_file and self._source is self._file and count > len(self._ahead):
            size = os.fstat(self._file.fileno()).st_size
            self._file.seek(min(self._file.tell() + count - len(self._ahead), size))
            self._ahead, count = b"", 0
        while count > 0 and (content := self.read(min(count, _CHUNK))):
            count -= len(content)

    def chunks(self, count: int | None = None) -> Iterator[bytes]:
        """The next `count` bytes or all, as they come, with an empty chunk while a pipe is idle."""
        left = 2**63 if count is None else count
        while left > 0:
            if self._ahead:
                chunk = self.read(min(left, len(self._ahead)))
            elif not (self.is_file or self.is_packed or self._is_readable()):
                yield b""
                continue
            elif not (chunk := self._more(min(left, _CHUNK))):
                return
            left -= len(chunk)
            yield chunk

    def share_read(self) -> float:
        """How far through a file it is; 0 for a pipe."""
        size = os.fstat(self._file.fileno()).st_size if self.is_file else 0
        return self._file.tell() / size if size else 0

    def close(self) -> None:
        """Frees the file."""
        self._file.close()

    def _is_readable(self) -> bool:
        return bool(select.select([self._file], [], [], _WAIT_SECONDS)[0])

    def _more(self, count: int) -> bytes:
        try:
            return (self._source.read1 if self.is_packed else self._source.read)(count)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            _log.warning("%s", printable(f"{self._path}: the rest cannot be unpacked ({error})"))
            self._source, self.is_packed = _Resumed(b"", None), False
            return b""


def packing_of(start: bytes) -> str | None:
    """The compressor whose output begins so, if any."""
    return "zstd" if start.startswith(_ZSTD) else "gzip" if _is_gzip(start) else None


def _is_gzip(start: bytes) -> bool:
    """Its mark is so short that samples may have it by chance."""
    try:
        zlib.decompressobj(zlib.MAX_WBITS + 16).decompress(start, _TRIED_BYTES)
    except zlib.error:
        return False
    return start.startswith(_GZIP)


class _Zstd:
    """Unpacks zstd. The library's own reader takes a file that was cut for a whole one."""

    def __init__(self, packed: Any) -> None:
        try:
            import zstandard
        except ImportError:
            raise InputError("zstd needs an extra: pip install zstandard") from None
        self._packed, self._damage = packed, zstandard.ZstdError
        self._new_frame = zstandard.ZstdDecompressor().decompressobj
        self._frame, self._ready = self._new_frame(), memoryview(b"")

    def read1(self, count: int) -> bytes:
        while not self._ready:
            spare = self._frame.unused_data if self._frame.eof else b""
            if not (more := spare or self._packed.read(_ZSTD_STEP)):
                if self._frame.eof:
                    return b""
                raise EOFError("the file is cut short")
            if self._frame.eof:
                self._frame = self._new_frame()
            try:
                self._ready = memoryview(self._frame.decompress(more))
            except self._damage as error:
                raise EOFError(error) from None
        ready, self._ready = self._ready[:count], self._ready[count:]
        return bytes(ready)

    read = read1


class _Resumed:
    """Bytes that were looked at, and then the rest of their source."""

    def __init__(self, ahead: bytes, source: Any) -> None:
        self._ahead, self._source = ahead, source

    def read(self, count: int) -> bytes:
        ahead, self._ahead = self._ahead[:count], self._ahead[count:]
        wanted = count - len(ahead)
        return ahead + (self._source.read(wanted) if self._source and wanted else b"")

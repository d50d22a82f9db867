"""The bytes of a file or a pipe, unpacked if need be, and what a format makes of them."""

import logging
import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from jscd.io import files
from jscd.io.recordings.formats import PIPE, SampleType
from jscd.io.recordings.packing import DAMAGE, CutShortError, packing_of, unpacker
from jscd.io.system import system
from jscd.io.terminals import open_raw
from jscd.text import printable

_CHUNK = 2**19
_TRIED_BYTES, _MARK_BYTES = 1024, 12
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
    """Reads forwards only. It takes over a file that is given by its number."""

    def __init__(self, path: files.PathLike | int, baud: int | None = None) -> None:
        self._path, self._may_be_unended = path, False
        self._file = open_raw(os.dup(0) if path == PIPE else path, "rb", baud)
        self.is_file = stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
        self.is_packed = False
        self._source: Any = self._file
        self._ahead = b""

    def unpack(self, may_be_unended: bool = False) -> None:
        """From here on, if what comes is compressed. Some programs never end what they pack."""
        if packing := packing_of(self.peek(_TRIED_BYTES if self.is_file else _MARK_BYTES)):
            self._source = unpacker(packing, _Resumed(self._ahead, self._source))
            self._ahead, self.is_packed, self._may_be_unended = b"", True, may_be_unended

    def is_zip(self) -> bool:
        """Whether it is a zip archive that can be opened by its name."""
        is_plain = self.is_file and not self.is_packed and self._path != PIPE
        return is_plain and self.peek(4) == b"PK\3\4"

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
            elif not (self.is_packed or self._is_readable()):
                yield b""
                continue
            elif not (chunk := self._ready(min(left, _CHUNK))):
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

    def _is_readable(self, seconds: float = _WAIT_SECONDS) -> bool:
        return self.is_file or system.is_readable(self._file, seconds)

    def _ready(self, count: int) -> bytes:
        """As much as comes with no further wait: an unpacker or a pipe gives little at a time."""
        parts = [self._more(count)]
        while parts[-1] and (count := count - len(parts[-1])) and self._is_readable(0):
            parts.append(self._more(count))
        return b"".join(parts)

    def _more(self, count: int) -> bytes:
        try:
            return (self._source.read1 if self.is_packed else self._source.read)(count)
        except DAMAGE as error:
            if not (self._may_be_unended and isinstance(error, CutShortError)):
                cause = f"{self._path}: the rest cannot be unpacked ({error})"
                _log.warning("%s", printable(cause))
            self._source, self.is_packed = _Resumed(b"", None), False
            return b""


class _Resumed:
    """Bytes that were looked at, and then the rest of their source."""

    def __init__(self, ahead: bytes, source: Any) -> None:
        self._ahead, self._source = ahead, source

    def read(self, count: int) -> bytes:
        ahead, self._ahead = self._ahead[:count], self._ahead[count:]
        wanted = count - len(ahead)
        return ahead + (self._source.read(wanted) if self._source and wanted else b"")

"""Reading recordings, a stretch at a time."""

import json
import math
import os
import select
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from jscd.arrays import Samples
from jscd.errors import InputError, naming_input
from jscd.io import files
from jscd.io.recordings import wav
from jscd.io.recordings.formats import PIPE, RAW, SampleType, format_of

_MOST_META_BYTES = 2**26
_WAIT_SECONDS = 0.1
_STRETCH = 2**17


class Recording:
    """Opens a file or a pipe and reads its header. `rate` is None if it does not give one."""

    def __init__(self, path: files.PathLike, sample_format: str | None = None) -> None:
        self.path, self.format = path, format_of(path, sample_format)
        self.rate: float | None = None
        self._left: int | None = None
        self._part = b""
        with files.naming(path), naming_input(path):
            if self.format == "sigmf":
                self._open_sigmf(Path(path))
            else:
                self._file = _open(path)
            if self.format == "wav":
                self.sample_type, self.rate, self._left = wav.read_header(self._file)
            elif self.format in RAW:
                self.sample_type = SampleType.named(RAW[self.format])
            self.is_file = os.path.isfile(self._file.fileno())
            if self.is_file and os.fstat(self._file.fileno()).st_size <= self._file.tell():
                raise InputError("the recording is empty")
        self.rate = self.rate or None

    def read(self, count: int) -> Samples | None:
        """Up to `count` samples, none if a pipe is idle, and None at the end."""
        wanted = count * self.sample_type.size - len(self._part)
        with files.naming(self.path):
            if not self.is_file and not select.select([self._file], [], [], _WAIT_SECONDS)[0]:
                return self.sample_type.decode(b"")
            content = self._file.read(wanted if self._left is None else min(wanted, self._left))
        if not content:
            return None
        if self._left is not None:
            self._left -= len(content)
        content = self._part + content
        self._part = content[len(content) - len(content) % self.sample_type.size :]
        return self.sample_type.decode(content)

    def __iter__(self) -> Iterator[Samples]:
        """What read() gives, to the end."""
        while (samples := self.read(_STRETCH)) is not None:
            yield samples

    def close(self) -> None:
        """Frees the file."""
        self._file.close()

    def _open_sigmf(self, path: Path) -> None:
        if path.suffix == ".sigmf":
            meta = self._open_archive(path)
        else:
            meta = files.read(path.with_suffix(".sigmf-meta"), _MOST_META_BYTES)
            self._file = _open(path.with_suffix(".sigmf-data"))
        try:
            described = json.loads(meta)
            fields, first = described["global"], (described.get("captures") or [{}])[0]
            datatype, rate = (
                str(fields["core:datatype"]),
                float(fields.get("core:sample_rate") or 0),
            )
            channels, skipped = (
                int(fields.get("core:num_channels", 1)),
                int(first.get("core:header_bytes", 0)),
            )
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise InputError("the SigMF metadata is damaged or has no core:datatype") from None
        if channels != 1:
            raise InputError(f"it has {channels} channels, and one is needed")
        self.sample_type, self.rate = (
            SampleType.named(datatype),
            rate if 0 < rate < math.inf else None,
        )
        self._file.seek(min(max(skipped, 0), 2**40), os.SEEK_CUR)

    def _open_archive(self, path: Path) -> bytes:
        try:
            with tarfile.open(path, "r:") as archive:
                members = {
                    Path(member.name).suffix: member for member in archive if member.isfile()
                }
            meta, data = members[".sigmf-meta"], members[".sigmf-data"]
        except (tarfile.TarError, KeyError):
            raise InputError("not a SigMF archive") from None
        self._file, self._left = _open(path), data.size
        self._file.seek(data.offset_data)
        return os.pread(self._file.fileno(), min(meta.size, _MOST_META_BYTES), meta.offset_data)


def _open(path: files.PathLike) -> BinaryIO:
    return open(os.dup(0) if path == PIPE else path, "rb", buffering=0)

"""Baseband in files and pipes."""

import json
import math
import os
import select
import tarfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from jscd import checks, files
from jscd.arrays import Samples
from jscd.errors import InputError, naming_input
from jscd.modem import wav
from jscd.modem.formats import ENDINGS, FORMATS, RAW, SampleType

PIPE = "-"
Append = Callable[[Samples], object]

_MOST_META_BYTES = 2**26
_WAIT_SECONDS = 0.1


def format_of(path: files.PathLike, given: str | None) -> str:
    if given:
        return checks.choice("format", given, FORMATS)
    ending = ".cf32" if path == PIPE else Path(path).suffix.lower()
    if ending not in ENDINGS:
        raise InputError(
            f"{path}: its name does not tell the format: give --format ({', '.join(FORMATS)})"
        )
    return ENDINGS[ending]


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

    def close(self) -> None:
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


@contextmanager
def writing(path: files.PathLike, sample_format: str | None, rate: float) -> Iterator[Append]:
    """Gives a function that appends samples. A file appears only once it is whole."""
    kind = format_of(path, sample_format)
    sample_type = wav.SAMPLE_TYPE if kind == "wav" else SampleType.named(RAW.get(kind, RAW["cf32"]))
    if kind == "sigmf" and Path(path).suffix not in (".sigmf-data", ".sigmf-meta"):
        raise InputError(f"{path}: SigMF is written as a pair of files: name it .sigmf-data")
    with _output(Path(path).with_suffix(".sigmf-data") if kind == "sigmf" else path) as file:
        if kind == "wav":
            file.write(wav.header(rate, None))
        yield lambda samples: file.write(sample_type.encode(samples))
        if kind == "wav" and path != PIPE and file.seekable():
            size = file.tell() - len(wav.header(rate, None))
            file.seek(0)
            file.write(wav.header(rate, size))
        file.flush()
        if kind == "sigmf":
            fields = {
                "core:datatype": RAW["cf32"],
                "core:sample_rate": rate,
                "core:version": "1.0.0",
            }
            meta = {"global": fields, "captures": [{"core:sample_start": 0}], "annotations": []}
            files.write(Path(path).with_suffix(".sigmf-meta"), json.dumps(meta, indent=2).encode())


@contextmanager
def _output(path: files.PathLike) -> Iterator[BinaryIO]:
    if path == PIPE:
        # GNU Radio logs to standard output, so the samples get a copy and the log goes beside it.
        with files.naming("standard output"), open(os.dup(1), "wb") as file:
            os.dup2(2, 1)
            try:
                yield file
            finally:
                os.dup2(file.fileno(), 1)
    else:
        with files.replacing(path) as file:
            yield file

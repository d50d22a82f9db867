"""Writing recordings."""

import functools
import json
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from jscd.errors import InputError, naming_input
from jscd.io import files
from jscd.io.recordings import wav
from jscd.io.recordings.formats import (
    MONO,
    PIPE,
    RAW,
    WRITABLE,
    WRITABLE_AUDIO,
    SampleType,
    format_of,
    unpacked_name,
    untold,
)
from jscd.io.terminals import open_raw

Append = Callable[[np.ndarray], object]


def check_destination(
    path: files.PathLike, sample_format: str | None, audio: bool = False
) -> list[files.PathLike]:
    """Refuses what writing() could not write. Returns its files, the samples' first."""
    if _format_of(path, sample_format, audio) == "sigmf":
        if Path(path).suffix.lower() not in (".sigmf-data", ".sigmf-meta"):
            raise InputError(f"{path}: SigMF is written as a pair of files: name it .sigmf-data")
        case = str.upper if Path(path).suffix.isupper() else str.lower
        paths: list[files.PathLike] = [
            Path(path).with_suffix(case(f".sigmf-{e}")) for e in ("data", "meta")
        ]
    else:
        paths = [path]
    if path != PIPE:
        files.check_writable(paths[0])
    return paths


def is_pipe(path: files.PathLike) -> bool:
    """Whether samples go there as they are written, as to a pipe or a device."""
    return path == PIPE or files.is_special(path)


@contextmanager
def writing(
    path: files.PathLike,
    sample_format: str | None,
    rate: float,
    go_on: bool = False,
    audio: bool = False,
) -> Iterator[Append]:
    """Gives a function that appends samples. A new file takes its name only once it is whole.

    With `go_on`, they go after those that an earlier call wrote to the same path. `audio` is one
    channel of real samples, and goes down a pipe as WAV unless a format is given.
    """
    kind = _format_of(path, sample_format, audio)
    data, *meta = check_destination(path, sample_format, audio)
    stored_as = {"wav": "mono16" if audio else "cs16", "sigmf": "cf32"}.get(kind, kind)
    sample_type = SampleType.named((RAW | MONO)[stored_as])
    header = functools.partial(wav.header, sample_type, rate)
    go_on = go_on and (data == PIPE or os.path.exists(data))
    with ExitStack() as opened:
        for name in meta:  # first, so that a part of the samples can be read too
            files.write_all(
                opened.enter_context(files.growing(name, tells=False)), _sigmf_meta(rate)
            )
        file = opened.enter_context(_output(data, go_on))
        if kind == "wav" and not go_on:
            file.write(header(None))
        yield lambda samples: files.write_all(file, sample_type.encode(samples))
        if kind == "wav" and path != PIPE and file.seekable():
            size = file.tell() - len(header(None))
            file.seek(0)
            file.write(header(size))


@contextmanager
def writing_bytes(
    path: files.PathLike, baud: int | None = None
) -> Iterator[Callable[[bytes], None]]:
    """Like writing(), for plain bytes. `baud` is for a serial port."""
    with _output(path, False, baud) as file:
        yield functools.partial(files.write_all, file)


def _sigmf_meta(rate: float) -> bytes:
    fields = {"core:datatype": RAW["cf32"], "core:sample_rate": rate, "core:version": "1.0.0"}
    described = {"global": fields, "captures": [{"core:sample_start": 0}], "annotations": []}
    return json.dumps(described, indent=2).encode()


def _format_of(path: files.PathLike, given: str | None, audio: bool) -> str:
    writable = WRITABLE_AUDIO if audio else WRITABLE
    with naming_input(path):
        if not (kind := format_of(path, given or ("wav" if audio and is_pipe(path) else None))):
            raise untold(writable)
        if kind not in writable or (not given and unpacked_name(path) != Path(path)):
            raise InputError(
                f"it can be written only as one of {', '.join(writable)}, uncompressed"
            )
    return kind


@contextmanager
def _output(path: files.PathLike, go_on: bool, baud: int | None = None) -> Iterator[BinaryIO]:
    if path == PIPE:
        # GNU Radio logs to standard output, so the samples get a copy and the log goes beside it.
        with files.naming("standard output"), open_raw(os.dup(1), "wb", baud) as file:
            os.dup2(2, 1)
            try:
                yield file
            finally:
                os.dup2(file.fileno(), 1)
    elif is_pipe(path):
        with files.naming(path), open_raw(path, "wb", baud) as file:
            yield file
    else:
        with files.growing(path, go_on) as file:
            yield file

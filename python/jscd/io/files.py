"""Reading and writing files with plain errors, and never half a file under the whole one's name."""

import csv
import io
import itertools
import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO

from jscd.errors import InputError
from jscd.io.system import system
from jscd.text import as_cell, printable

PathLike = str | os.PathLike[str]

_log = logging.getLogger(__name__)


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Report the system's errors as an InputError that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None


def read(path: PathLike, most_bytes: int) -> bytes:
    """The whole of a file that is neither empty nor over `most_bytes`."""
    with naming(path), open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size  # 0 for a pipe, which may never end
        content = b"" if size > most_bytes else file.read(-1 if size else most_bytes + 1)
    if max(size, len(content)) > most_bytes:
        raise InputError(f"{path}: the file is over the limit of {most_bytes} bytes")
    if not content:
        raise InputError(f"{path}: the file is empty")
    return content


def is_special(path: PathLike) -> bool:
    """Whether something is there that is no plain file, such as a pipe or a device."""
    return system.is_device(os.fspath(path)) or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole and on the disk."""
    with naming(path):
        if is_special(path):
            with open(path, "wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        partial = target.with_name(f".{os.urandom(6).hex()}.partial")
        try:
            with open(partial, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            system.replace(partial, target)
        finally:
            with suppress(OSError):
                partial.unlink()


@contextmanager
def growing(path: PathLike, go_on: bool = False, tells: bool = True) -> Iterator[BinaryIO]:
    """Like replacing(), but after a failure the part is kept, and it `tells` where.

    Until it is whole, NAME.EXT is NAME.partial.EXT. With `go_on`, it adds to an earlier file.
    """
    target = Path(os.path.realpath(path))
    marks = (f"partial{f'-{number}' * (number > 1)}" for number in itertools.count(1))
    names = (target.with_name(f"{target.stem}.{mark}{target.suffix}") for mark in marks)
    partial = next(name for name in names if not os.path.lexists(name))
    written = target if go_on else partial
    try:
        with naming(path):
            with open(written, "r+b" if go_on else "xb", buffering=0) as file:
                file.seek(0, os.SEEK_END)
                yield file
            system.replace(written, target)
    except BaseException as error:
        if not (os.path.isfile(written) and written.stat().st_size):
            with suppress(OSError):
                partial.unlink()
            raise
        with suppress(OSError):
            written = written.replace(partial)
        if not tells:
            raise
        if isinstance(error, InputError):
            raise type(error)(f"{error}; what was written is kept in {written}") from None
        _log.warning("what was written is kept in %s", printable(written))
        raise


def write(path: PathLike, content: bytes | memoryview) -> None:
    """The file is whole or as it was, whatever fails."""
    with replacing(path) as file:
        file.write(content)


def write_all(file: IO[bytes], content: bytes) -> None:
    """To a file with no buffer, which may take only a part at a time."""
    left = memoryview(content)
    while left:
        left = left[file.write(left) :]


def write_csv(path: PathLike, heading: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Numbers stay numbers, and text stays text in a spreadsheet."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [as_cell(cell) if isinstance(cell, str) else cell for cell in row]
        for row in (heading, *rows)
    )
    write(path, text.getvalue().encode())


def make_folder(path: PathLike) -> Path:
    """Make the folder if need be, and refuse at once one that cannot be written."""
    if os.path.isfile(path):
        raise InputError(f"{path}: it is a file, not a folder")
    with naming(path):
        os.makedirs(path, exist_ok=True)
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: the folder cannot be written")
    return Path(path)


def check_writable(path: PathLike) -> None:
    """Refuse, before any long work, a file that could not be written at its end."""
    if os.name == "nt" and system.is_device(os.fspath(path)):  # only opening it can tell
        return
    folder = Path(path).parent
    if os.path.isdir(path):
        raise InputError(f"{path}: it is a folder, not a file")
    if not folder.is_dir():
        raise InputError(f"{path}: the folder {folder} does not exist")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"{path}: it cannot be written")


def is_among(path: PathLike, others: Iterable[PathLike]) -> bool:
    """Whether the file is one of the others, under whatever name or link."""
    return os.path.isfile(path) and any(
        os.path.exists(other) and os.path.samefile(path, other) for other in others
    )


def check_apart(outputs: Iterable[PathLike], inputs: Iterable[PathLike]) -> None:
    """Refuse an output that would take the place of an input."""
    inputs = list(inputs)
    for output in outputs:
        if is_among(output, inputs):
            raise InputError(f"{output}: it is also an input, and would be lost; choose another -o")

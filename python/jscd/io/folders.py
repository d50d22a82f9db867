"""The pictures or other files that a list of files and folders stands for."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path

from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.io import files
from jscd.io.picture_files import MAX_SIZE, is_picture_name, load_picture
from jscd.text import printable

Paths = files.PathLike | Iterable[files.PathLike]

_log = logging.getLogger(__name__)


def pictures_in(folder: files.PathLike) -> list[Path]:
    """The folder's picture files, by their endings, in order of name."""
    with files.naming(folder):
        entries = sorted(Path(folder).iterdir())
    return [p for p in entries if is_picture_name(p) and p.name[0] != "." and os.path.isfile(p)]


def distinct_pictures_in(folder: files.PathLike) -> dict[Path, os.stat_result]:
    """Like pictures_in(), with each file's status, and without links to files that are listed."""
    found: dict[tuple[int, int], tuple[Path, os.stat_result]] = {}
    for path in sorted(pictures_in(folder), key=os.path.islink):
        try:
            status = path.stat()
        except OSError:  # it has just gone
            continue
        # Some file systems give no inode numbers.
        found.setdefault((status.st_dev, status.st_ino or -len(found)), (path, status))
    return dict(sorted(found.values()))


def files_under(path: str) -> list[str]:
    """A folder's plain files at any depth, in order of name. Anything else stands for itself."""
    if not os.path.isdir(path):
        return [path]
    names = (os.path.join(folder, name) for folder, _, inside in os.walk(path) for name in inside)
    if not (found := sorted(filter(os.path.isfile, names))):
        raise InputError(f"{path}: the folder holds no file")
    return found


def as_list(paths: Paths) -> list[Path]:
    """One path or many, as a list."""
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))


def expand(paths: Paths) -> list[Path]:
    """The files named, with each folder replaced by its pictures."""
    found: list[Path] = []
    for path in as_list(paths):
        with files.naming(path):
            path.stat()
        inside = list(distinct_pictures_in(path)) if path.is_dir() else [path]
        if not inside:
            raise InputError(f"{path}: the folder holds no pictures")
        found += inside
    return found


def load_each(paths: Paths, max_size: int | None = None) -> Iterable[tuple[Path, Picture]]:
    """Each path with its picture.

    A bad file in a folder is a warning, unless none is good. A bad file that was named is an error.
    """
    named, loaded = as_list(paths), 0
    max_size = None if max_size is None else MAX_SIZE.parse(max_size)
    for path in expand(named):
        try:
            picture = load_picture(path, max_size)
        except InputError as error:
            if path in named:
                raise
            _log.warning("skipped %s", printable(error))
            continue
        loaded += 1
        yield path, picture
    if not loaded:
        raise InputError(f"{', '.join(map(str, named))}: no picture could be read")

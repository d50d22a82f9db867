"""A sweep's trials, appended as they finish, so that a killed sweep can go on."""

import fcntl
import json
import os
from collections.abc import Iterable
from typing import Any, NamedTuple

from jscd import files
from jscd.errors import InputError

_VERSION = 1


class Trial(NamedTuple):
    identity: int
    scheme: str
    decoder: str
    channel: str
    level: float
    number: int


class Journal:
    """JSON lines: the version and the settings, then each trial with its PSNR."""

    def __init__(self, path: files.PathLike, settings: dict[str, Any]) -> None:
        self.psnr: dict[Trial, float] = {}
        self._path = path
        with files.naming(path):
            self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
            try:
                self._load({"version": _VERSION, "settings": settings})
            except BaseException:
                self.close()
                raise

    def add(self, results: Iterable[tuple[Trial, float]]) -> None:
        fresh = {trial: psnr for trial, psnr in results if trial not in self.psnr}
        self._append([[*trial, psnr] for trial, psnr in fresh.items()])
        self.psnr |= fresh

    def close(self) -> None:
        self._file.close()

    def _load(self, heading: dict[str, Any]) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{self._path}: another sweep is using it") from None
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")
        try:
            stored, *rows = [json.loads(line) for line in lines] or [heading]
            self.psnr = {Trial(*row[:-1]): float(row[-1]) for row in rows}
        except (ValueError, TypeError, IndexError, KeyError):
            raise InputError(f"{self._path}: the journal is damaged; move it away") from None
        if stored != heading and rows:
            raise InputError(
                f"{self._path}: it holds trials of other settings; choose another output"
            )
        self._file.truncate(self._file.tell() - len(torn) if rows else 0)
        if not rows:
            self._append([heading])

    def _append(self, records: list[Any]) -> None:
        content = "".join(json.dumps(record) + "\n" for record in records).encode()
        with files.naming(self._path):
            while content:
                content = content[self._file.write(content) :]
            os.fsync(self._file.fileno())

"""A sweep's trials, appended as they finish, so that a killed sweep can go on."""

import json
import os
from collections.abc import Iterable
from typing import Any, NamedTuple

from jscd.errors import InputError
from jscd.io import files
from jscd.io.system import system

_VERSION = 3
_CODE_OF_VERSION_1 = "1.0.0"


class Trial(NamedTuple):
    """What one score was measured on."""

    identity: int
    scheme: str
    decoder: str
    channel: str
    level: float
    number: int


class Score(NamedTuple):
    """What a trial gave. Before version 3, a journal held only the PSNR."""

    psnr: float
    ms_ssim: float | None = None
    symbols: int | None = None


class Journal:
    """JSON lines. A heading names the settings and the code of the trials that follow it.

    With no path, it is only in memory.
    """

    def __init__(self, path: files.PathLike | None, settings: dict[str, Any], code: str) -> None:
        self.path = path
        self.scores: dict[Trial, Score] = {}
        """The trials that count as this code's."""
        self.by_other_code: dict[str, dict[Trial, Score]] = {}
        self._heading = {"version": _VERSION, "settings": settings, "code": code}
        self._is_headed = False
        if path is None:
            return
        with files.naming(path):
            self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
            try:
                self._load(settings, code)
            except BaseException:
                self.close()
                raise

    def add(self, results: Iterable[tuple[Trial, Score]]) -> None:
        """They are on the disk when it returns."""
        fresh = {trial: score for trial, score in results if trial not in self.scores}
        self.scores |= fresh
        if self.path is None:
            return
        heading = [] if self._is_headed else [self._heading]
        records = [*heading, *([*trial, *score] for trial, score in fresh.items())]
        content = "".join(json.dumps(record) + "\n" for record in records).encode()
        with files.naming(self.path):
            files.write_all(self._file, content)
            os.fsync(self._file.fileno())
        self._is_headed = True

    def close(self) -> None:
        """Lets another sweep have it."""
        if self.path is not None:
            self._file.close()

    def _load(self, settings: dict[str, Any], code: str) -> None:
        try:
            system.lock(self._file)
        except BlockingIOError:
            raise InputError(f"{self.path}: another sweep is using it") from None
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")
        by_code: dict[str, dict[Trial, Score]] = {}
        heading: dict[str, Any] = {}
        try:
            for record in (json.loads(line) for line in lines if line.strip()):
                if isinstance(record, dict):
                    heading = {"code": _CODE_OF_VERSION_1} | record
                    continue
                self._check(heading, settings)
                trial, (psnr, *rest) = Trial(*record[:6]), record[6:]
                score = Score(
                    float(psnr),
                    *(
                        None if x is None else kind(x)
                        for kind, x in zip((float, int), rest, strict=False)
                    ),
                )
                by_code.setdefault(heading["code"], {})[trial] = score
        except InputError:
            raise
        except (ValueError, TypeError, IndexError, KeyError, OverflowError, RecursionError):
            raise InputError(f"{self.path}: the journal is damaged; move it away") from None
        if not lines and torn[:1] not in b"{":
            raise InputError(f"{self.path}: it is not a journal; move it away")
        self._file.truncate(self._file.tell() - len(torn) if by_code else 0)
        self._is_headed = bool(by_code) and heading == self._heading
        self.scores, self.by_other_code = by_code.pop(code, {}), by_code

    def _check(self, heading: dict[str, Any], settings: dict[str, Any]) -> None:
        if heading["version"] > _VERSION:
            raise InputError(
                f"{self.path}: journal format {heading['version']} needs a newer gr-jscd"
            )
        if heading["settings"] != settings:
            raise InputError(
                f"{self.path}: it holds trials of other settings; choose another output"
            )

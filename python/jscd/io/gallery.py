"""A folder of received pictures, in which none is ever overwritten by another or by a worse one."""

import itertools
import json
import re
from collections import deque
from pathlib import Path
from typing import Any

from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.io import clock, files, picture_files
from jscd.io.status import merit
from jscd.options import choice
from jscd.pictures import identity

NAMES = choice(
    "names",
    ("identity", "dated"),
    "identity",
    "of the files: dated ones start with the time, show the call sign, and sort as they were sent",
)

_SAME_PICTURE = (
    "identity",
    "stream",
    "width",
    "height",
    "channels",
    "callsign",
    "number",
    "caption",
)
_MOST_REMEMBERED, _MOST_NOTE_BYTES = 1024, 2**20
_CLEARLY_LESS = 0.7  # a chosen margin


class Gallery:
    """Holds a PNG for each picture, and beside it a JSON note of its status."""

    def __init__(self, folder: files.PathLike, names: str = NAMES.default) -> None:
        self._is_dated = NAMES.parse(names) == "dated"
        self._folder = files.make_folder(folder)
        self._own: deque[Path] = deque(maxlen=_MOST_REMEMBERED)

    def save(self, picture: Picture, status: dict[str, Any]) -> tuple[Path, bool]:
        """The picture's file, and whether it was written: it is not, if that holds as good a one.

        The name is made of numbers and plain capitals, so nothing received can choose a path.
        """
        if not isinstance(status.get("identity"), int):
            status = status | {"identity": identity(picture)}
        stem = f"{status['identity'] % 2**32:08x}"
        if self._is_dated:
            status = {"time": clock.now()} | status
            stem = _dated(status) + stem
        for number in itertools.count(1):
            path = self._folder / (f"{stem}.png" if number == 1 else f"{stem}-{number}.png")
            note = path.with_suffix(".json")
            stored = read_note(note)
            if stored and _rivals_key(stored) == _rivals_key(status):
                break
            if not path.exists() and not note.exists():
                # The note claims the name first, so a crash cannot leave a picture of nobody's.
                stored = {}
                self._write_note(note, status)
                break
        if is_better := not path.exists() or _improves_on(status, stored, path in self._own):
            try:
                picture_files.save_picture(path, picture)
            except InputError:
                if not path.exists():
                    note.unlink()
                raise
            if stored:
                first = {"time": stored["time"]} if isinstance(stored.get("time"), str) else {}
                self._write_note(note, status | first)
            self._own.append(path)
        return path, is_better

    @staticmethod
    def _write_note(path: Path, status: dict[str, Any]) -> None:
        files.write(path, json.dumps(status, indent=2, sort_keys=True, default=str).encode())


def _dated(status: dict[str, Any]) -> str:
    """Such as 20261220T074651.123Z_N0CALL-P_00007_."""
    time = re.sub("[^0-9TZ.]", "", str(status["time"]))[:20].lstrip(".")
    callsign = re.sub("[^0-9A-Z]", "-", str(status.get("callsign", ""))[:12])
    number = f"{status['number'] % 10**5:05}" if isinstance(status.get("number"), int) else ""
    return "".join(f"{part}_" for part in (time, callsign, number) if part)


def read_note(path: Path) -> dict[str, Any]:
    """A picture's status, or nothing if it cannot be read."""
    try:
        stored = json.loads(files.read(path, _MOST_NOTE_BYTES))
    except (ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) else {}


def _rivals_key(status: dict[str, Any]) -> list[Any]:
    """Equal for pictures that merit() can rank. Each estimator makes its own picture of the same
    bits, and only the sender could say which is best, so those are kept side by side."""
    estimator = ("decoder", "index_threshold") if "bit_error_rate" in status else ()
    return [status.get(key) for key in (*_SAME_PICTURE, *estimator)]


def _improves_on(status: dict[str, Any], stored: dict[str, Any], is_own: bool) -> bool:
    if "progress" not in stored:  # from other blocks than ours, where the latest counts
        return True
    if "bit_error_rate" in status and not is_own:
        # An estimator's progress only roughly ranks two receptions that share no symbols.
        return 1 - merit(status)[0] < _CLEARLY_LESS * (1 - merit(stored)[0])
    return merit(status) > merit(stored)

"""Looking through a gallery's folder, newest first."""

import io
import math
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from jscd.io import clock, files
from jscd.io.gallery import read_note
from jscd.io.picture_files import load_picture
from jscd.text import printable

_TEXTS, _NUMBERS = ("time", "callsign", "caption"), ("number", "snr", "progress", "width", "height")
_LONGEST_TEXT, _THUMBNAIL_SIDE = 200, 400


class _Listed(NamedTuple):
    time: str
    modified: int


class Album:
    """It holds only each picture's name and time, and looks again when the folder changes."""

    def __init__(self, folder: files.PathLike) -> None:
        self._folder, self._lock = Path(folder), threading.Lock()
        self._listed: dict[str, _Listed] = {}
        self._listed_at = ""

    def version(self) -> str:
        """It changes whenever a picture does."""
        with suppress(OSError):
            return str(self._folder.stat().st_mtime_ns)
        return ""

    def page(self, first: int, count: int) -> dict[str, Any]:
        """Those of its `pictures`, and the `total`."""
        names = list(self._listing())
        return {
            "pictures": list(map(self.entry, names[first : first + count])),
            "total": len(names),
        }

    def entry(self, name: str) -> dict[str, Any]:
        """What is known of a picture. Anyone may have written its note, so that is checked."""
        path = self._folder / name
        note, modified = read_note(path.with_suffix(".json")), 0
        with suppress(OSError):
            modified = path.stat().st_mtime_ns
        texts = {
            k: printable(note[k][:_LONGEST_TEXT]) for k in _TEXTS if isinstance(note.get(k), str)
        }
        numbers = {
            k: v
            for k in _NUMBERS
            if isinstance(v := note.get(k), int | float) and abs(v) < math.inf
        }
        known = {"name": name, "version": str(modified), "practice": bool(note.get("practice"))}
        return (
            {"time": clock.at(min(max(modified / 1e9, 0), clock.LATEST - 1))}
            | texts
            | numbers
            | known
        )

    def path_of(self, name: str) -> Path | None:
        """Only of a picture that is listed, so no name can lead elsewhere."""
        return self._folder / name if name in self._listing() else None

    def _listing(self) -> dict[str, _Listed]:
        with self._lock:
            if (version := self.version()) != self._listed_at:
                found = sorted(self._look().items(), key=lambda item: item[1], reverse=True)
                self._listed, self._listed_at = dict(found), version
            return self._listed

    def _look(self) -> dict[str, _Listed]:
        found = {}
        with suppress(OSError), os.scandir(self._folder) as entries:
            for each in entries:
                with suppress(OSError):
                    is_shown = each.name.endswith(".png") and each.name.isprintable()
                    if is_shown and each.is_file(follow_symlinks=False):
                        known, modified = self._listed.get(each.name), each.stat().st_mtime_ns
                        found[each.name] = known or _Listed(self.entry(each.name)["time"], modified)
        return found


def thumbnail(path: Path) -> bytes:
    """As JPEG."""
    Image.fromarray(load_picture(path, _THUMBNAIL_SIDE)).save(
        file := io.BytesIO(), "JPEG", quality=85
    )
    return file.getvalue()

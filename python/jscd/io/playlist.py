"""Which picture to send next: from a list, round after round, or from a folder as it fills."""

import itertools
import logging
import os
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.io import folders
from jscd.io.picture_files import MAX_SIZE, SAMPLE, load_picture
from jscd.options import Settings, Usage, integer, switch
from jscd.pictures import Geometry, identity

REPEAT = integer("repeat", (0,), 1, "N", "passes of each picture; 0 for ever")
WATCH = switch("watch", "send the folder's pictures as they appear, until stopped")
NEWEST = switch("newest", "with --watch: always send the latest picture, and pass over a backlog")
OPTIONS = REPEAT, MAX_SIZE, WATCH, NEWEST

_WATCH_SECONDS = 0.3
_MOST_REMEMBERED = 2**16
_BACKLOG = 3  # pictures by which it has grown

_log = logging.getLogger(__name__)

OnError = Callable[[Exception], None]


@dataclass(eq=False)
class _Entry:
    path: Path
    passes: int = 0
    turn: int = 0
    """When it was last sent."""
    dropped: bool = False
    modified: int = 0


def usage(settings: Settings) -> Usage:
    """The options of a Playlist that have an effect."""
    return Usage("", OPTIONS, {} if WATCH.of(settings) else {NEWEST: "files that are not watched"})


class Playlist:
    """Gives each picture `repeat` times, or for ever if that is 0.

    With `watch`, `paths` is one folder, whose new pictures go ahead of any repeats. With
    `newest` too, only the latest of them is sent.
    """

    def __init__(
        self,
        paths: folders.Paths,
        repeat: int,
        max_size: int | None,
        watch: bool,
        newest: bool = False,
    ) -> None:
        self._newest = newest
        self.most_pixels: int | None = None
        """Without a `max_size`, what a larger picture is scaled down to."""
        self._repeat = REPEAT.parse(repeat)
        self.max_size = MAX_SIZE.parse(max_size) if max_size else None
        named = folders.as_list(paths if watch else paths or SAMPLE)
        self._watched = named[0] if watch else None
        if watch and (len(named) > 1 or not os.path.isdir(named[0])):
            raise InputError(f"{', '.join(map(str, named))}: only one folder can be watched")
        self.paths = [] if watch else folders.expand(named)
        """The files, unless a folder is watched."""
        self._current: _Entry | None = None

    def play(self, on_error: OnError) -> Iterator[tuple[Picture, dict[str, Any]] | None]:
        """Each picture with its metadata, and None whenever a turn gives none.

        A bad file is reported once.
        """
        for entry in self._watch(self._watched, on_error) if self._watched else self._rounds():
            self._current = entry
            if entry is None:
                time.sleep(_WATCH_SECONDS / 3)
                yield None
                continue
            try:
                picture = load_picture(entry.path, self.max_size, self.most_pixels)
            except InputError as error:
                # A file that is only away gets its turn when it is back.
                entry.dropped = not self._watched or os.path.exists(entry.path)
                on_error(error)
                yield None
                continue
            entry.passes += 1
            name = str(entry.path).encode(errors="replace").decode()
            yield (
                picture,
                {"name": name, "identity": identity(picture)} | vars(Geometry.of(picture)),
            )

    def drop(self) -> None:
        """The latest picture cannot be sent, so it gets no more turns."""
        if self._current:
            self._current.dropped = True

    def _is_due(self, entry: _Entry) -> bool:
        return not entry.dropped and not 0 < self._repeat <= entry.passes

    def _rounds(self) -> Iterator[_Entry | None]:
        entries = [_Entry(path) for path in self.paths]
        while entries := list(filter(self._is_due, entries)):
            yield from entries

    def _watch(self, path: Path, on_error: OnError) -> Iterator[_Entry | None]:
        """Gives None while there is nothing to send."""
        folder, least, has_warned = _WatchedFolder(path, on_error), None, False
        for turn in itertools.count(1):
            due = list(filter(self._is_due, folder.steady()))
            if self._newest:
                for older in sorted(due, key=lambda e: (e.modified, e.path))[:-1]:
                    older.dropped = True
            unsent = sum(not (entry.passes or entry.dropped) for entry in due)
            # Those that were there at the start are no sign of falling behind.
            least = (unsent or None) if least is None else min(least, unsent)
            if unsent >= (least or 0) + _BACKLOG and not has_warned:
                _log.warning(
                    "%d pictures wait in %s, since they come faster than they are sent; "
                    "--newest passes over them",
                    unsent,
                    path,
                )
            has_warned = unsent >= (least or 0) + _BACKLOG or (has_warned and unsent > 0)
            entry = min(filter(self._is_due, due), key=lambda e: e.turn, default=None)
            if entry:
                entry.turn = turn
            yield entry
            if entry and not os.path.exists(entry.path):
                folder.forget_listing()


class _WatchedFolder:
    """Knows a file again by its size and time, with its inode or its name: a link keeps the one,
    and a disk that is mounted anew keeps the other."""

    def __init__(self, path: Path, on_error: OnError) -> None:
        self._path, self._on_error = path, on_error
        self._known: OrderedDict[tuple, _Entry] = OrderedDict()
        self._listing: set[tuple] = set()
        self._steady: list[_Entry] = []
        self._next_look, self._away = 0.0, False

    def steady(self) -> list[_Entry]:
        """The files that have stopped changing, so never one that a camera is still writing."""
        if time.monotonic() >= self._next_look:
            self._look()
            self._next_look = time.monotonic() + _WATCH_SECONDS
        return self._steady

    def forget_listing(self) -> None:
        self._steady = []

    def _look(self) -> None:
        try:
            present, self._away = folders.distinct_pictures_in(self._path), False
        except InputError as error:
            if not self._away:
                self._on_error(InputError(f"{error}; waiting for the folder to come back"))
            present, self._away = {}, True
        before, self._listing, self._steady = self._listing, set(), []
        for path, status in present.items():
            state = (status.st_size, status.st_mtime_ns)
            keys = [(name, *state) for name in (path, status.st_ino or path)]
            self._listing.add(keys[0])
            if keys[0] in before:
                entry = self._known.get(keys[0]) or self._known.get(keys[1]) or _Entry(path)
                entry.path, entry.modified = path, status.st_mtime_ns
                self._steady.append(entry)
                for key in keys:
                    self._known[key] = entry
                    self._known.move_to_end(key)
        while len(self._known) > _MOST_REMEMBERED + 2 * len(present):
            self._known.popitem(last=False)

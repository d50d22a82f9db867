"""Hearing one input after another, and saving the pictures. Passes add up across them all."""

import logging
import math
import os
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jscd.carriers.base import Carrier
from jscd.errors import InputError, NoPictureError, naming_input
from jscd.io import files
from jscd.io.gallery import NAMES, Gallery
from jscd.io.recordings.content import Content
from jscd.io.recordings.packing import zipped
from jscd.io.signals import Signals
from jscd.io.terminals import BAUD
from jscd.link.receiver import Reception
from jscd.link.station import Station
from jscd.link.unpacker import Unpacker
from jscd.options import Settings

_IDLE_SECONDS = 0.5
_SHOW_SECONDS = 0.2
_MOST_NAMED, _MOST_LOSSES = 4, 16

_log = logging.getLogger(__name__)


class Front(NamedTuple):
    """What a front end gives the station."""

    is_stopped: Signals
    on_saved: Callable[[Path, dict[str, Any]], None]
    """Is given each picture's file and status."""
    on_progress: Callable[[str], None]
    """Is given a line on what is being heard."""
    on_samples: Callable[[np.ndarray, Carrier], None] = lambda samples, carrier: None
    admit: Callable[[dict[str, Any]], dict[str, Any] | None] = dict
    """Gives a picture's status as it is to be saved, or None to pass it over."""


class Receiving(ABC):
    """What samples and packets have in common on their way to a folder."""

    _receiver: Station | Unpacker

    def __init__(self, folder: files.PathLike, settings: Settings, front: Front) -> None:
        self._front, self._new_folder = front, None if os.path.exists(folder) else folder
        self._gallery, self._baud = Gallery(folder, NAMES.of(settings)), BAUD.of(settings)
        self._losses: deque[Exception] = deque(maxlen=_MOST_LOSSES)
        self._decoded: set[tuple[str, str]] = set()  # the schemes and decoders that gave a picture

    def hear_files(self, paths: Sequence[str]) -> None:
        """A bad file among several is a warning. Raises NoPictureError if none gave a picture."""
        good, parts = 0, 1
        for path in paths:
            part, parts = 0, 1
            while part < parts and not self._front.is_stopped():
                fault, count = self._hear_file(path, part)
                part, parts, good = part + 1, max(parts, count), good + (fault is None)
                if fault and len(paths) == parts == 1 and not self._decoded:
                    raise fault
                if fault:
                    _log.warning("skipped %s", fault)
        if not (good or self._decoded or self._front.is_stopped()):
            raise InputError(f"none of the {max(len(paths), parts)} files could be read")
        self._conclude(f"{len(paths)} files" if len(paths) > _MOST_NAMED else ", ".join(paths))

    def close(self) -> None:
        """Takes away a folder that it made and left empty."""
        if self._new_folder:
            with suppress(OSError):
                os.rmdir(self._new_folder)

    @abstractmethod
    def hear(self, paths: Sequence[str]) -> None:
        """Hears those inputs, or the one that its settings name."""

    @abstractmethod
    def figures(self) -> dict[str, Any]:
        """Of what is being heard."""

    @abstractmethod
    def _hear_file(self, path: str, part: int) -> tuple[InputError | None, int]:
        """Returns the file's fault, if it has one, and the number of its parts."""

    @abstractmethod
    def _progress(self) -> str:
        """What is being heard, in words."""

    @abstractmethod
    def _why_none(self) -> str:
        """Why nothing was even lost."""

    @abstractmethod
    def _skipped(self) -> list[str]:
        """Why some pictures did not come, when others did."""

    def _hear_live(self, name: str, stretches: Iterator[Any]) -> None:
        if fault := self._hear(stretches):
            raise fault
        self._conclude(name)

    def _lose(self, error: Exception) -> None:
        self._losses.append(error)

    def _conclude(self, name: str) -> None:
        self._front.on_progress("")
        if not self._decoded:
            with naming_input(name):
                raise self._losses[-1] if self._losses else NoPictureError(self._why_none())
        for cause in dict.fromkeys(self._skipped()):
            _log.warning("a picture was skipped: %s", cause)

    def _bytes_of(self, path: str) -> Generator[bytes, None, None]:
        """Unpacked, and as they come, with an empty chunk while a pipe is idle."""
        with files.naming(path), naming_input(path), ExitStack() as opened:
            chunks: Iterable[bytes] = ()
            with self._front.is_stopped.cutting_short():  # a pipe may never open, or stay empty
                content = opened.enter_context(closing(Content(path, self._baud)))
                content.unpack()
                chunks = zipped(path) if content.is_zip() else content.chunks()
            yield from chunks

    def _hear(self, stretches: Iterator[Any]) -> InputError | None:
        """Returns the input's fault, if one ended it."""
        fault, shown, idle_at = None, 0.0, math.inf
        while not self._front.is_stopped():
            try:
                stretch = next(stretches, None)
            except InputError as error:
                stretch, fault = None, error
            if stretch is None:
                break
            if len(stretch):
                self._save(self._feed(stretch))
                idle_at = time.monotonic() + _IDLE_SECONDS
            elif time.monotonic() > idle_at:
                self._save(self._receiver.idle())
                idle_at = math.inf
            if time.monotonic() > shown + _SHOW_SECONDS:
                shown = time.monotonic()
                self._front.on_progress(self._progress())
        self._save(self._receiver.finish())
        return fault

    def _feed(self, stretch: Any) -> list[Reception]:
        return self._receiver.feed(stretch)

    def _save(self, receptions: list[Reception]) -> None:
        for reception in receptions:
            if not (status := self._front.admit(self._placed(reception.status))):
                continue
            path, is_saved = self._gallery.save(reception.picture, status)
            self._decoded.add((status["scheme"], status["decoder"]))
            self._front.on_saved(path, status | {"saved": is_saved})

    def _placed(self, status: dict[str, Any]) -> dict[str, Any]:
        """With what only the input knows of the signal."""
        return status

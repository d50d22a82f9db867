"""Going through a playlist, and writing what each picture becomes to an output."""

import itertools
import logging
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from typing import Any

from jscd.arrays import Picture
from jscd.errors import InputError, naming_input
from jscd.io import files, folders, playlist
from jscd.io.picture_files import load_picture
from jscd.io.recordings.writing import is_pipe
from jscd.io.signals import Signals
from jscd.link.receiver import trained_files_in
from jscd.options import Settings

OnSent = Callable[[dict[str, Any], str], None]
"""Is given each picture's status as it goes out, and its length in words."""

_log = logging.getLogger(__name__)


class FileOutput(ExitStack):
    """A file with the methods of a radio. It opens `writer` only once there is something for it."""

    def __init__(self, writer: AbstractContextManager, waiting: Callable[[], Any]) -> None:
        super().__init__()
        self._writer, self._waiting, self._append = writer, waiting, None

    def write(self, part: Any, is_stopped: Callable[[], bool]) -> None:
        """Appends the part."""
        with self._waiting():
            self._append = append = self._append or self.enter_context(self._writer)
            append(part)

    def pause(self) -> None:
        """A file needs no word of that."""

    def drain(self, is_stopped: Callable[[], bool]) -> None:
        """Nothing is held back."""


class Sending(ABC):
    """What samples and packets have in common. It takes the settings of a Playlist."""

    def __init__(
        self, paths: Sequence[str], settings: Settings, is_stopped: Signals, on_sent: OnSent
    ) -> None:
        self._paths, self._settings = paths, settings
        self._is_stopped, self._on_sent = is_stopped, on_sent
        self._playlist = playlist.Playlist(paths, *(o.of(settings) for o in playlist.OPTIONS))

    @abstractmethod
    def _encode(self, picture: Picture) -> Any:
        """Raises InputError for a picture that cannot be sent."""

    @abstractmethod
    def _parts(self, coded: Any, meta: dict[str, Any]) -> Iterable[Any]:
        """What is written for one turn of a picture."""

    def _while_idle(self) -> Iterable[Any]:
        return ()

    def _at_end(self) -> Iterable[Any]:
        """What must still be written, even after a stop."""
        return ()

    def _refuse_mistakes(
        self, check: Callable[[Picture], object], outputs: Sequence[files.PathLike] = ()
    ) -> None:
        """Before anything is on the air. Only a picture's shape decides if it fits."""
        pictures = self._playlist.paths or folders.pictures_in(self._paths[0])
        files.check_apart(outputs, [*pictures, *trained_files_in(self._settings)])
        shapes = set()
        for path in filter(os.path.isfile, self._paths):
            picture = load_picture(path, self._playlist.max_size)
            if picture.shape not in shapes:
                shapes.add(picture.shape)
                with naming_input(path):
                    check(picture)
            if self._is_stopped():
                raise KeyboardInterrupt

    def _to_file(self, path: str, writer: AbstractContextManager, has_ending: bool = False) -> None:
        """A stop ends a wait on a pipe, unless an ending must follow whole samples."""
        cuts_short = is_pipe(path) and not has_ending
        waiting = self._is_stopped.cutting_short if cuts_short else nullcontext
        with FileOutput(writer, waiting) as file:
            self._play(file)

    def _play(self, output: Any) -> None:
        """To a radio, a sound card or a FileOutput."""
        is_stopped = self._is_stopped
        for parts in self._turns():
            for part in itertools.takewhile(lambda _: not self._is_stopped(), parts):
                output.write(part, is_stopped)
            output.pause()
        for part in self._at_end():
            is_stopped = Signals()  # which never comes: only a second signal cuts this short
            output.write(part, is_stopped)
        output.drain(is_stopped)

    def _turns(self) -> Iterator[Iterable[Any]]:
        """A picture that cannot be sent is a warning."""
        has_sent, turns = False, self._playlist.play(_warn_of_skipping)
        for turn in itertools.takewhile(lambda _: not self._is_stopped(), turns):
            if not turn:
                yield self._while_idle()
                continue
            try:
                with naming_input(turn[1]["name"]):
                    coded = self._encode(turn[0])
            except InputError as error:
                self._playlist.drop()
                _warn_of_skipping(error)
                continue
            if not self._is_stopped():
                has_sent = True
                yield self._parts(coded, turn[1])
        if not (has_sent or self._is_stopped()):
            raise InputError(f"{', '.join(self._paths)}: no picture could be sent")


def _warn_of_skipping(error: Exception) -> None:
    _log.warning("skipped %s", error)

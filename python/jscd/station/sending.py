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
from jscd.io.signals import Signals
from jscd.labels import Labeller
from jscd.link.receiver import trained_files_in
from jscd.options import Settings
from jscd.pictures import identity

OnSent = Callable[[dict[str, Any], str], None]
"""Is given each picture's status as it goes out, and its length in words."""

_HUGE_PIXELS = 3_000_000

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
        self,
        paths: Sequence[str],
        settings: Settings,
        is_stopped: Signals,
        on_sent: OnSent,
        on_progress: Callable[[str], None],
    ) -> None:
        self._paths, self._settings = paths, settings
        self._is_stopped, self._on_sent = is_stopped, on_sent
        self._on_progress, self._has_hinted = on_progress, False
        self._latest: tuple[object, Any] | None = None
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

    def _prepare(
        self, most_pixels: int | None, labeller: Labeller, outputs: Sequence[files.PathLike] = ()
    ) -> None:
        """Refuses mistakes before anything is sent. Only a picture's shape decides if it fits."""
        self._playlist.most_pixels = most_pixels
        pictures = self._playlist.paths or folders.pictures_in(self._paths[0])
        files.check_apart(outputs, [*pictures, *trained_files_in(self._settings)])
        shapes = set()
        for path in filter(os.path.isfile, self._paths):
            picture = load_picture(path, self._playlist.max_size, most_pixels)
            if picture.shape not in shapes:
                shapes.add(picture.shape)
                self._coded(picture, path)
            if self._is_stopped():
                raise KeyboardInterrupt
        if len(pictures) > 1:  # they have been numbered out of turn
            labeller.counts.clear()
            self._latest = None

    def _coded(self, picture: Picture, name: str) -> Any:
        """The latest is kept, since a picture is often sent again."""
        key = identity(picture), picture.shape
        if not self._latest or self._latest[0] != key:
            self._hint_if_huge(picture, name)
            self._on_progress(f"coding {name}")
            with naming_input(name):
                self._latest = key, self._encode(picture)
        return self._latest[1]

    def _hint_if_huge(self, picture: Picture, name: str) -> None:
        is_chosen = self._playlist.max_size or self._playlist.most_pixels or self._has_hinted
        if (pixels := len(picture) * picture.shape[1]) > _HUGE_PIXELS and not is_chosen:
            self._has_hinted = True
            _log.warning(
                "%s has %.0f megapixels, which is slow: --mode or --max-size scales it down",
                name,
                pixels / 1e6,
            )

    def _to_file(self, writer: AbstractContextManager, cuts_short: bool) -> None:
        """With `cuts_short`, a stop ends a wait for the output, as it should on a pipe."""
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
                self._on_progress("")
                yield self._while_idle()
                continue
            try:
                coded = self._coded(turn[0], turn[1]["name"])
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

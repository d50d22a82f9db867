"""What `jscd tx` and `jscd pack` share: the pictures that they go through."""

import argparse
import itertools
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from jscd import checks
from jscd.arrays import Picture
from jscd.cli import options
from jscd.errors import InputError, naming_input
from jscd.io import files, folders
from jscd.io.picture_files import load_picture
from jscd.io.playlist import Playlist
from jscd.io.recordings import writing
from jscd.io.signals import Signals

_Coded = TypeVar("_Coded")


def add_pictures(parser: argparse.ArgumentParser) -> None:
    """Adds the pictures, --watch and --repeat."""
    parser.add_argument("images", nargs="+", metavar="IMAGE", help="files or folders")
    parser.add_argument(
        "--watch",
        action="store_true",
        help="send the folder's pictures as they appear, until stopped",
    )
    parser.add_argument(
        "--repeat",
        type=checks.count,
        default=1,
        metavar="N",
        help="passes of each picture; 0 for ever (default: 1)",
    )


class Pictures:
    """The pictures that the command names."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._playlist = Playlist(args.images, args.repeat, args.max_size, args.watch)

    def check_apart_from(self, outputs: list[files.PathLike]) -> None:
        """Refuses an output that is one of the inputs."""
        args = self._args
        pictures = folders.pictures_in(args.images[0]) if args.watch else self._playlist.paths
        files.check_apart(outputs, [*pictures, *options.trained_files(args)])

    def refuse_unsendable(self, encode: Callable[[Picture], object]) -> None:
        """Refuses a named file before anything is on the air. Only its shape decides if it fits."""
        shapes = set()
        for path in filter(os.path.isfile, self._args.images):
            picture = load_picture(path, self._args.max_size or None)
            if picture.shape not in shapes:
                shapes.add(picture.shape)
                with naming_input(path):
                    encode(picture)

    def coded(
        self, encode: Callable[[Picture], _Coded], signalled: Callable[[], bool]
    ) -> Iterator[tuple[_Coded, dict[str, Any]]]:
        """Each in its turn, with its metadata. One that cannot be sent is a warning."""
        has_sent = False
        turns = itertools.takewhile(
            lambda _: not signalled(), self._playlist.play(_warn_of_skipping)
        )
        for picture, meta in filter(None, turns):
            try:
                with naming_input(meta["name"]):
                    coded = encode(picture)
            except InputError as error:
                self._playlist.drop()
                _warn_of_skipping(error)
                continue
            has_sent = True
            yield coded, meta
        if not (has_sent or signalled()):
            raise InputError(f"{', '.join(self._args.images)}: no picture could be sent")


def write_all(
    parts: Iterator[_Coded],
    path: files.PathLike,
    writer: AbstractContextManager[Callable[[_Coded], object]],
    signalled: Signals,
) -> None:
    """Opens the output only once there is something for it. A signal ends a wait on a pipe."""
    if (first := next(parts, None)) is not None:
        waiting = signalled.cutting_short if writing.is_pipe(path) else nullcontext
        with waiting(), writer as append:
            for part in itertools.chain([first], parts):
                append(part)


def _warn_of_skipping(error: Exception) -> None:
    logging.warning("skipped %s", error)

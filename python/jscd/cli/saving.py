"""What `jscd rx` and `jscd unpack` share: the folder that their pictures go to."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from jscd.arrays import Picture
from jscd.cli import report, terminal
from jscd.io.gallery import Gallery
from jscd.io.status import describe


def add_folder(parser: argparse.ArgumentParser) -> None:
    """Adds --output."""
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="DIR",
        help="gets a PNG and a JSON for each picture",
    )


class Saver:
    """Saves each picture, and says so."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._gallery, self._as_json = Gallery(args.output), args.json
        self.decoded: set[tuple[str, str]] = set()
        """The schemes and decoders that have given a picture."""

    def save(self, picture: Picture, status: dict[str, Any]) -> None:
        """Saves the picture, unless the folder holds as good a version."""
        path, is_saved = self._gallery.save(picture, status)
        self.decoded.add((status["scheme"], status["decoder"]))
        terminal.show("")
        text = describe(status) + ("" if is_saved else "; not saved, since the file is as good")
        report.print_result(path, status | {"saved": is_saved}, text, self._as_json)


@contextmanager
def into_folder(args: argparse.Namespace) -> Iterator[Saver]:
    """A Saver for --output. A folder that it made and left empty is taken away again."""
    is_new = not os.path.exists(args.output)
    try:
        yield Saver(args)
    finally:
        terminal.show("")
        if is_new:
            with suppress(OSError):
                os.rmdir(args.output)

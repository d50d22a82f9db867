"""Where pictures enter and leave a flowgraph."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import Block, MessageSource
from jscd.io import files, picture_files
from jscd.io.folders import Paths
from jscd.io.gallery import NAMES, Gallery
from jscd.io.playlist import Playlist


class image_source(MessageSource):
    """Sends picture files, or with no `path` the built-in picture, and then ends the flowgraph.

    `repeat` is the number of rounds, 0 for ever. With `watch`, `path` is a folder whose pictures
    are each sent `repeat` times, as they appear, or with `newest` only the latest. A setter starts
    the rounds again.
    """

    _playing: Playlist | None
    _pictures: Iterator[Any]
    SETTINGS = ("path", "repeat", "max_size", "watch", "newest")

    def __init__(
        self,
        path: Paths = "",
        repeat: int = 1,
        max_size: int | None = None,
        watch: bool = False,
        newest: bool = False,
    ) -> None:
        self._set_up(path=path, repeat=repeat, max_size=max_size, watch=watch, newest=newest)
        super().__init__(ports=["out"])
        self._errors: list[Exception] = []
        self._forget_run()

    def _configure(self, path: Paths, **settings: Any) -> None:
        playlist = Playlist(path, **settings)
        if len(playlist.paths) == 1:
            picture_files.load_picture(playlist.paths[0], playlist.max_size)
        self._playlist = playlist

    def finish(self) -> None:
        """Send no more pictures, and let the flowgraph end when those under way are through."""
        self._is_finishing = True

    def send_next(self) -> bool:
        """Publishes the next picture, if there is one yet."""
        if self._is_finishing or self.is_abandoned("out"):
            return False
        if self._playing is not (playlist := self._playlist):
            self._playing, self._pictures = playlist, playlist.play(self._errors.append)
        turn: Any = next(self._pictures, False)
        if turn:
            self.publish_picture(*turn)
        while self._errors:
            self.report(self._errors.pop(0))
        return turn is not False

    def _forget_run(self) -> None:
        self._is_finishing, self._playing, self._pictures = False, None, iter(())


class image_sink(Block):
    """Saves pictures. A `path` with a picture's ending is one file, which holds the latest.
    Any other is a folder, with a PNG and a JSON for each picture, whose `names` may be dated."""

    SETTINGS = ("path", "names")

    def __init__(self, path: files.PathLike = "received", names: str = NAMES.default) -> None:
        self._set_up(path=path, names=names)
        super().__init__()

    def _configure(self, path: files.PathLike, names: str) -> None:
        if one_file := picture_files.is_picture_name(Path(path)) and not Path(path).is_dir():
            picture_files.check_destination(path)
        self._place = Path(path) if one_file else Gallery(path, names)

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        """Saves the picture, and tells on_saved()."""
        self.on_saved(self._save(picture, meta), meta)

    def on_saved(self, path: Path, meta: pdu.Meta) -> None:
        """Is called with the file of each picture. Replace it to be told of them."""

    def _save(self, picture: Picture, meta: pdu.Meta) -> Path:
        if isinstance(place := self._place, Gallery):
            return place.save(picture, meta)[0]
        picture_files.save_picture(place, picture)
        return place

"""Where pictures enter and leave a flowgraph."""

import threading
from pathlib import Path
from typing import Any

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import DONE, SYSTEM, Block, wait_while
from jscd.io import files, picture_files
from jscd.io.folders import Paths
from jscd.io.gallery import Gallery
from jscd.io.playlist import Playlist


class image_source(Block):
    """Sends picture files, or with no `path` the built-in picture, and then ends the flowgraph.

    `repeat` is the number of rounds, 0 for ever. With `watch`, `path` is a folder whose pictures
    are each sent `repeat` times, as they appear. A setter starts the rounds again.
    """

    SETTINGS = ("path", "repeat", "max_size", "watch")

    def __init__(
        self, path: Paths = "", repeat: int = 1, max_size: int | None = None, watch: bool = False
    ) -> None:
        self._set_up(path=path, repeat=repeat, max_size=max_size, watch=watch)
        super().__init__(ports=["out"])
        self._finishing, self._sent_all = threading.Event(), threading.Event()

    def _configure(self, path: Paths, **settings: Any) -> None:
        playlist = Playlist(path, **settings)
        if len(playlist.paths) == 1:
            picture_files.load_picture(playlist.paths[0], playlist.max_size)
        self._playlist = playlist

    def finish(self) -> None:
        """Send no more pictures, and let the flowgraph end when those under way are through."""
        self._finishing.set()

    def on_start(self) -> None:
        """Starts the thread that sends."""
        # Each run has its own, since the thread of the last may still be winding down.
        self._finishing, self._sent_all = threading.Event(), threading.Event()
        events = self._finishing, self._sent_all
        threading.Thread(target=self._send_all, args=events, daemon=True).start()

    def on_resume(self) -> None:
        """Ends the block again, if all had been sent."""
        if self._sent_all.is_set():
            self._post(SYSTEM, DONE)

    def on_end(self, stopped: bool) -> None:
        """Stops the thread that sends."""
        self.finish()

    def _send_all(self, finishing: threading.Event, sent_all: threading.Event) -> None:
        def is_over() -> bool:
            return finishing.is_set() or self.is_abandoned("out")

        def is_replaced() -> bool:
            return playlist is not self._playlist

        playlist = None
        while is_replaced() and not is_over():
            playlist = self._playlist
            with self.guarded():
                for picture, meta in playlist.play(self.report, lambda: is_over() or is_replaced()):
                    wait_while(lambda: self.locked)  # its listeners may be changing
                    if not is_over():
                        self.publish_picture(picture, meta)
        sent_all.set()
        if not self._ended and sent_all is self._sent_all:
            self._post(SYSTEM, DONE)


class image_sink(Block):
    """Saves pictures. A `path` with a picture's ending is one file, which holds the latest.
    Any other is a folder, with a PNG and a JSON for each picture."""

    SETTINGS = ("path",)

    def __init__(self, path: files.PathLike = "received") -> None:
        self._set_up(path=path)
        super().__init__()

    def _configure(self, path: files.PathLike) -> None:
        if one_file := picture_files.is_picture_name(Path(path)) and not Path(path).is_dir():
            picture_files.check_destination(path)
        self._place = Path(path) if one_file else Gallery(path)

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

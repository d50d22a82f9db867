"""Where pictures enter and leave a flowgraph."""

import threading
from pathlib import Path

import pmt

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import Block, wait_while
from jscd.errors import InputError
from jscd.io import files, folders, picture_files
from jscd.io.folders import Paths
from jscd.io.gallery import Gallery
from jscd.io.playlist import Playlist
from jscd.pictures import identity, psnr
from jscd.text import printable

_DONE = pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1))


class image_source(Block):
    """Sends picture files, or with no `path` the built-in picture, and then ends the flowgraph.

    `repeat` is the number of rounds, 0 for ever. With `watch`, `path` is a folder whose pictures
    are each sent `repeat` times, as they appear.
    """

    def __init__(
        self, path: Paths = "", repeat: int = 1, max_size: int | None = None, watch: bool = False
    ) -> None:
        self._playlist = Playlist(path, repeat, max_size, watch)
        if len(self._playlist.paths) == 1:
            picture_files.load_picture(self._playlist.paths[0], self._playlist.max_size)
        super().__init__(ports=["out"])
        self._finishing, self._sent_all = threading.Event(), threading.Event()

    def finish(self) -> None:
        """Send no more pictures, and let the flowgraph end when those under way are through."""
        self._finishing.set()

    def on_start(self) -> None:
        # Each run has its own, since the thread of the last may still be winding down.
        self._finishing, self._sent_all = threading.Event(), threading.Event()
        events = self._finishing, self._sent_all
        threading.Thread(target=self._send_all, args=events, daemon=True).start()

    def on_resume(self) -> None:
        if self._sent_all.is_set():
            self._post(*_DONE)

    def on_end(self, stopped: bool) -> None:
        self.finish()

    def _send_all(self, finishing: threading.Event, sent_all: threading.Event) -> None:
        def is_over() -> bool:
            return finishing.is_set() or self.is_abandoned("out")

        with self.guarded():
            for picture, meta in self._playlist.play(self.report, is_over):
                wait_while(lambda: self.locked)  # its listeners may be changing
                if not is_over():
                    self.publish_picture(picture, meta)
        sent_all.set()
        if not self._ended and sent_all is self._sent_all:
            self._post(*_DONE)


class image_sink(Block):
    """Saves pictures. A `path` with a picture's ending is one file, which holds the latest.
    Any other is a folder, with a PNG and a JSON for each picture."""

    def __init__(self, path: files.PathLike = "received") -> None:
        self._path = Path(path)
        one_file = picture_files.is_picture_name(self._path) and not self._path.is_dir()
        self._gallery = None if one_file else Gallery(path)
        if one_file:
            picture_files.check_destination(path)
        super().__init__()

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        self.on_saved(self._save(picture, meta), meta)

    def on_saved(self, path: Path, meta: pdu.Meta) -> None:
        """Is called with the file of each picture. Replace it to be told of them."""

    def _save(self, picture: Picture, meta: pdu.Meta) -> Path:
        if self._gallery:
            return self._gallery.save(picture, meta)[0]
        picture_files.save_picture(self._path, picture)
        return self._path


class psnr_probe(Block):
    """Passes pictures on with `psnr` in their metadata, against the file of the same identity."""

    def __init__(
        self, reference: Paths = "", max_size: int | None = None, show: bool = True
    ) -> None:
        self._max_size = max_size or None
        references = folders.load_each(reference or picture_files.SAMPLE, self._max_size)
        self._references = {identity(picture): path for path, picture in references}
        self._show = show
        self._psnr = float("nan")
        super().__init__(ports=["out"])

    def psnr(self) -> float:
        """Of the latest picture, in dB."""
        return self._psnr

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        with self.guarded():
            self._psnr = psnr(self._reference(meta), picture)
            meta = meta | {"psnr": self._psnr}
            if self._show:
                print(
                    f"{printable(meta.get('decoder', self.alias()))}: {self._psnr:.2f} dB",
                    flush=True,
                )
        self.publish_picture(picture, meta)

    def _reference(self, meta: pdu.Meta) -> Picture:
        path = self._references.get(meta.get("identity", -1))
        if path is None and len(self._references) > 1:
            raise InputError("a picture arrived that is none of the references")
        return picture_files.load_picture(
            path or next(iter(self._references.values())), self._max_size
        )

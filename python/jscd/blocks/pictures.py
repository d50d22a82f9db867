"""Where pictures enter and leave a flowgraph."""

import itertools
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

import pmt

from jscd import checks, files, imagefile
from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import Block
from jscd.errors import InputError
from jscd.gallery import Gallery
from jscd.pictures import identity, psnr

Paths = files.PathLike | Iterable[files.PathLike]

_WATCH_SECONDS = 0.3


def _max_size(value: int | None) -> int | None:
    return checks.integer("max-size", value, 1) if value else None


class image_source(Block):
    """Sends picture files, or with no `path` the built-in picture, and then ends the flowgraph.

    `repeat` is the number of rounds, 0 for ever. With `watch`, `path` is a folder whose pictures
    are each sent `repeat` times, as they appear.
    """

    def __init__(
        self, path: Paths = "", repeat: int = 1, max_size: int | None = None, watch: bool = False
    ) -> None:
        self._repeat = checks.integer("repeat", repeat, 0)
        self._max_size = _max_size(max_size)
        self._watched = Path(str(path)) if watch else None
        if self._watched and not self._watched.is_dir():
            raise InputError(f"{path}: only a folder can be watched")
        self._paths = [] if watch else imagefile.expand(path or imagefile.SAMPLE)
        if len(self._paths) == 1:
            imagefile.load_picture(self._paths[0], self._max_size)
        super().__init__(ports=["out"])
        self._finishing = threading.Event()

    def start(self) -> bool:
        self._finishing.clear()
        super().start()
        threading.Thread(target=self._send_all, daemon=True).start()
        return True

    def finish(self) -> None:
        """Send no more pictures, and let the flowgraph end when those under way are through."""
        self._finishing.set()

    def on_end(self) -> None:
        self.finish()

    def _send_all(self) -> None:
        with self.guarded():
            for path in self._watch(self._watched) if self._watched else self._rounds():
                if self._finishing.is_set() or self.is_abandoned("out"):
                    break
                with self.guarded():
                    picture = imagefile.load_picture(path, self._max_size)
                    name = str(path).encode(errors="replace").decode()
                    self.publish_picture(picture, {"name": name, "identity": identity(picture)})
        if not self._stopped:
            self._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    def _rounds(self) -> Iterator[Path]:
        for _ in range(self._repeat) if self._repeat else itertools.count():
            yield from self._paths

    def _watch(self, folder: Path) -> Iterator[Path]:
        """A file is taken once it has stopped changing, so never while a camera writes it."""
        before: set[tuple[Path, int, int]] = set()
        sent: set[tuple[Path, int, int]] = set()
        while not self._finishing.wait(_WATCH_SECONDS) and not self.is_abandoned("out"):
            now = set()
            for path in imagefile.pictures_in(folder):
                with self.guarded(), files.naming(path):
                    now.add((path, path.stat().st_size, path.stat().st_mtime_ns))
            steady = now & before
            yield from [path for path, _, _ in sorted(steady - sent)] * max(self._repeat, 1)
            before, sent = now, steady


class image_sink(Block):
    """Saves pictures. A `path` with a picture's ending is one file, which holds the latest.
    Any other is a folder, with a PNG and a JSON for each picture."""

    def __init__(self, path: files.PathLike = "received") -> None:
        self._path = Path(path)
        one_file = imagefile.is_picture_name(self._path) and not self._path.is_dir()
        self._gallery = None if one_file else Gallery(path)
        if one_file:
            imagefile.check_destination(path)
        super().__init__()

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        self.on_saved(self._save(picture, meta), meta)

    def on_saved(self, path: Path, meta: pdu.Meta) -> None:
        """Replace it to hear of each file."""

    def _save(self, picture: Picture, meta: pdu.Meta) -> Path:
        if self._gallery:
            return self._gallery.save(picture, meta)
        imagefile.save_picture(self._path, picture)
        return self._path


class psnr_probe(Block):
    """Passes pictures on with `psnr` in their metadata, against the file of the same identity."""

    def __init__(
        self, reference: Paths = "", max_size: int | None = None, show: bool = True
    ) -> None:
        self._max_size = _max_size(max_size)
        paths = imagefile.expand(reference or imagefile.SAMPLE)
        self._references = {identity(imagefile.load_picture(p, self._max_size)): p for p in paths}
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
                print(f"{meta.get('decoder', self.alias())}: {self._psnr:.2f} dB", flush=True)
        self.publish_picture(picture, meta)

    def _reference(self, meta: pdu.Meta) -> Picture:
        path = self._references.get(meta.get("identity", -1))
        if path is None and len(self._references) > 1:
            raise InputError("a picture arrived that is none of the references")
        return imagefile.load_picture(path or next(iter(self._references.values())), self._max_size)

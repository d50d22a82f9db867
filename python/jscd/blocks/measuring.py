"""Measuring received pictures against those that were sent."""

from collections import OrderedDict, deque
from typing import Any

import pmt

from jscd import checks
from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import SYSTEM, Block
from jscd.errors import InputError
from jscd.io import folders, picture_files
from jscd.io.folders import Paths
from jscd.pictures import identity, psnr
from jscd.text import printable

_REFERENCE = pmt.intern("reference")
_MOST_REFERENCE_BYTES, _MOST_REFERENCES = 2**28, 4096


class psnr_probe(Block):
    """Passes pictures on with `psnr` in their metadata, against the picture of the same identity.

    That is one of the `reference` files, or one that came on the port `reference`. With `mean_of`,
    `psnr_mean` is the mean over that many of the latest pictures that were no previews. Every
    setter starts that mean again, and set_restart_on() does only that.
    """

    _latest: deque[float]
    SETTINGS = ("reference", "max_size", "show", "mean_of")

    def __init__(
        self,
        reference: Paths = "",
        max_size: int | None = None,
        show: bool = True,
        mean_of: int = 0,
    ) -> None:
        self._set_up(reference=reference, max_size=max_size, show=show, mean_of=mean_of)
        self._psnr = float("nan")
        self._sent: OrderedDict[int, Picture] = OrderedDict()
        self._senders_done = 0
        super().__init__(ports=["out"])
        self._handle(_REFERENCE, self._keep)
        self._handle(SYSTEM, self._end_with_last_sender)

    def psnr(self) -> float:
        """The PSNR of the latest picture, in dB."""
        return self._psnr

    def start(self) -> bool:
        """Starts counting the senders that have ended."""
        self._senders_done = 0
        return super().start()

    def set_restart_on(self, value: Any) -> None:
        """Starts the mean again, whatever the value."""
        self._latest = deque(maxlen=self._latest.maxlen)

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        """Scores the picture, and passes it on."""
        while self.nmsgs(_REFERENCE):
            self._keep(self.delete_head_nowait(_REFERENCE))
        with self.guarded():
            self._psnr = psnr(self._reference(meta), picture)
            meta = meta | {"psnr": self._psnr}
            latest = self._latest
            if not meta.get("preview"):
                latest.append(self._psnr)
            if latest:
                meta["psnr_mean"] = sum(latest) / len(latest)
            if self._show:
                name = printable(meta.get("decoder", self.alias()))
                print(
                    f"{name}: {self._psnr:.2f} dB{' so far' * bool(meta.get('preview'))}",
                    flush=True,
                )
        self.publish_picture(picture, meta)

    def _configure(self, reference: Paths, max_size: int | None, show: bool, mean_of: int) -> None:
        latest: deque[float] = deque(maxlen=checks.integer("mean_of", mean_of, 0, 10**6))
        loaded = folders.load_each(reference or picture_files.SAMPLE, max_size or None)
        self._files = {identity(picture): (path, max_size or None) for path, picture in loaded}
        self._show, self._latest = show, latest

    def _empty(self) -> None:
        self._sent.clear()

    def _keep(self, message: Any) -> None:
        with self._receiving, self.guarded():
            picture, sent = pdu.pdu_to_picture(message)[0], self._sent
            sent[name := identity(picture)] = picture
            sent.move_to_end(name)
            while len(sent) > _MOST_REFERENCES or (
                len(sent) > 2 and sum(kept.size for kept in sent.values()) > _MOST_REFERENCE_BYTES
            ):
                sent.popitem(last=False)

    def _end_with_last_sender(self, message: Any) -> None:
        """The source of the references ends long before the receiver does."""
        self._senders_done += 1
        if self._senders_done > bool(self._sent or self.nmsgs(_REFERENCE)):
            self.system_handler(message)

    def _reference(self, meta: pdu.Meta) -> Picture:
        name: Any = meta.get("identity") if not meta.get("headerless") else None
        if name in self._sent:
            return self._sent[name]
        if name in self._files:
            return picture_files.load_picture(*self._files[name])
        if name is None and len(self._sent or self._files) == 1:
            return self._reference({"identity": next(iter(self._sent or self._files))})
        raise InputError(
            "a picture arrived that is none of the references: give it the source's file and "
            "max size, or wire the source to its port `reference`"
        )

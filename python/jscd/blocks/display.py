"""A Qt widget that shows the picture as it sharpens."""

import time
from collections import deque
from typing import Any

import numpy as np
import pmt
from PyQt5 import QtCore, QtGui, QtWidgets

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import Block
from jscd.io.status import describe, describe_wait, merit

_REFRESH_MS = 50
_LEAST_SILENCE, _LONGEST_FRAMES = 3, 10  # seconds


class image_display(Block):
    """Shows the latest picture. Make it in the GUI's thread, and put widget() in a layout.

    A preview never takes the place of a better version of the same picture, so a picture that is
    sent again and again does not flicker. When none has come for a while, the caption says so.
    It also takes a receiver's `waiting` messages, and shows what is being heard.
    """

    SETTINGS = ("title",)

    def __init__(self, title: str = "") -> None:
        super().__init__()
        self._view = _View()
        self._shown: pdu.Meta = {}
        self._set_up(title=title)

    def widget(self) -> QtWidgets.QWidget:
        """The Qt widget, for a layout."""
        return self._view

    def on_message(self, message: Any) -> None:
        """Takes a picture, or the figures of a signal that has given none yet."""
        if pmt.is_pair(message) and "width" not in (meta := pdu.pmt_to_meta(pmt.car(message))):
            self._view.hearing = describe_wait(meta), time.monotonic()
        else:
            super().on_message(message)

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        """Shows it, unless it is a worse preview of the picture that is shown."""
        is_same = all(meta.get(key) == self._shown.get(key) for key in ("identity", "scheme"))
        is_worse = meta.get("stream") != self._shown.get("stream") or merit(meta) < merit(
            self._shown
        )
        if not (meta.get("preview") and is_same and is_worse and not self._view.silence()):
            self._view.latest, self._shown = (picture, describe(meta)), meta
        self._view.note_arrival()

    def _configure(self, title: str) -> None:
        self._view.title = str(title)


class _View(QtWidgets.QWidget):
    """Polls for the latest picture, so that a slow screen drops pictures instead of queueing."""

    def __init__(self) -> None:
        super().__init__()
        self.title = ""
        self.latest: tuple[Picture, str] | None = None
        self._shown: tuple[Picture, str] | None = None
        self.hearing: tuple[str, float] | None = None
        self._caption = ""
        self._arrivals: deque[float] = deque(maxlen=12)
        self.setMinimumSize(240, 240)
        self.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
        self.startTimer(_REFRESH_MS)

    def note_arrival(self) -> None:
        self._arrivals.append(time.monotonic())
        self.hearing = None

    def silence(self) -> int:
        """The seconds since the last picture, if that is unusually long, and else 0."""
        if not (arrivals := list(self._arrivals)):
            return 0
        gaps = sorted(np.diff(arrivals))
        usual = gaps[-2] if len(gaps) > 1 else 0  # the longest may be the last silence
        waited = time.monotonic() - arrivals[-1]
        return int(waited) if waited > max(2 * usual, _LEAST_SILENCE) else 0

    def caption(self) -> str:
        text = self.latest[1] if self.latest else "waiting for a picture"
        if hearing := self.hearing:
            is_over = time.monotonic() > hearing[1] + _LONGEST_FRAMES
            text = ("no picture came from " if is_over else "hearing ") + hearing[0]
        elif seconds := self.silence():
            text = f"no new picture for {seconds} s" + f". The last was {text}"
        return f"{self.title}: {text}" if self.title else text

    def timerEvent(self, event: QtCore.QTimerEvent) -> None:
        if self.latest is not self._shown or self.caption() != self._caption:
            self.update()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        self._shown, self._caption = self.latest, self.caption()
        painter, line = QtGui.QPainter(self), 3 * self.fontMetrics().height()
        flags = QtCore.Qt.AlignCenter | QtCore.Qt.TextWordWrap
        painter.drawText(0, self.height() - line, self.width(), line, flags, self._caption)
        if self._shown:
            picture = self._shown[0]
            kind = (
                QtGui.QImage.Format_Grayscale8 if picture.ndim == 2 else QtGui.QImage.Format_RGB888
            )
            pixels = picture.tobytes()
            image = QtGui.QImage(
                pixels, picture.shape[1], picture.shape[0], picture.strides[0], kind
            )
            room = self.rect().adjusted(0, 0, 0, -line)
            scaled = image.scaled(
                room.size(), QtCore.Qt.KeepAspectRatio, QtCore.Qt.SmoothTransformation
            )
            painter.drawImage(room.center() - scaled.rect().center(), scaled)

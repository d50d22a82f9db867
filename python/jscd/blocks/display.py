"""A Qt widget that shows the picture as it sharpens."""

from PyQt5 import QtCore, QtGui, QtWidgets

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import Block
from jscd.io.status import describe

_REFRESH_MS = 50


class image_display(Block):
    """Make it in the GUI's thread, and put widget() in a layout."""

    def __init__(self, title: str = "") -> None:
        super().__init__()
        self._view = _View(title)

    def widget(self) -> QtWidgets.QWidget:
        return self._view

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        self._view.latest = (picture, describe(meta))


class _View(QtWidgets.QWidget):
    """Polls for the latest picture, so that a slow screen drops pictures instead of queueing."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.latest: tuple[Picture, str] | None = None
        self._shown: tuple[Picture, str] | None = None
        self._title = title
        self.setMinimumSize(320, 280)
        self.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
        self.startTimer(_REFRESH_MS)

    def timerEvent(self, event: QtCore.QTimerEvent) -> None:
        if self.latest is not self._shown:
            self.update()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        self._shown = self.latest
        painter, line = QtGui.QPainter(self), 2 * self.fontMetrics().height()
        caption = self._shown[1] if self._shown else "waiting for a picture"
        text = f"{self._title}: {caption}" if self._title else caption
        flags = QtCore.Qt.AlignCenter | QtCore.Qt.TextWordWrap
        painter.drawText(0, self.height() - line, self.width(), line, flags, text)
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

"""What travels with a picture: its sender's call sign, its number and its caption."""

from collections import OrderedDict
from typing import Any, NamedTuple

from jscd import callsigns
from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.options import Option, Settings, integer
from jscd.pictures import identity
from jscd.text import printable

MOST_CAPTION_BYTES = 120

_MOST_NUMBER = 2**16 - 1
_MOST_REMEMBERED = 4096


def _parse_caption(text: Any) -> str:
    if printable(text) != text:
        raise InputError(f"a caption is one line of plain text, not {printable(text)}")
    if (size := len(text.encode())) > MOST_CAPTION_BYTES:
        raise InputError(f"a caption is at most {MOST_CAPTION_BYTES} bytes of UTF-8, not {size}")
    return text


CALLSIGN = Option("callsign", callsigns.parse, None, "CALL", "travels with each picture")
CAPTION = Option(
    "caption", _parse_caption, None, "TEXT", f"so do up to {MOST_CAPTION_BYTES} bytes of this"
)
NUMBER = integer(
    "number", (0, _MOST_NUMBER), 0, "N", "number the pictures from this one on; a mode starts at 1"
)
OPTIONS = CALLSIGN, CAPTION, NUMBER


class Label(NamedTuple):
    """Each is empty or 0 if there is none."""

    callsign: str = ""
    number: int = 0
    caption: str = ""

    def extras(self) -> bytes:
        """The number in two bytes, the caption's length in one, and the caption; or nothing."""
        text = self.caption.encode()
        packed = self.number.to_bytes(2, "big") + bytes([len(text)]) + text
        return packed if self.number or text else b""

    @classmethod
    def from_extras(cls, content: bytes) -> tuple["Label", bytes]:
        """Undoes extras(), and returns the bytes after them. Whatever they are, it gives text."""
        if len(content) < 3 or len(content) < (end := 3 + content[2]):
            raise InputError("its caption is cut short")
        caption = printable(content[3:end].decode(errors="replace"))
        return cls("", int.from_bytes(content[:2], "big"), caption), content[end:]

    def status(self) -> dict[str, Any]:
        """Those that there are, by name."""
        return {key: value for key, value in self._asdict().items() if value}


class Labeller:
    """Gives each picture its label. One that is sent again keeps its number, so passes add up."""

    def __init__(self, settings: Settings) -> None:
        self.first = Label(
            CALLSIGN.of(settings) or "", NUMBER.of(settings), CAPTION.of(settings) or ""
        )
        self.counts: OrderedDict[int, int] = OrderedDict()
        """For each of the latest pictures, how many came before it. Clear it to start again."""

    def __call__(self, picture: Picture) -> Label:
        """The picture's label."""
        if not self.first.number:
            return self.first
        counts = self.counts
        count = counts.setdefault(identity(picture), next(reversed(counts.values()), -1) + 1)
        if len(counts) > _MOST_REMEMBERED:
            counts.popitem(last=False)
        return self.first._replace(number=(self.first.number - 1 + count) % _MOST_NUMBER + 1)

"""Finding packets among junk."""

import re

import numpy as np

from jscd import _core
from jscd.carriers.packets import logs, packet, tnc
from jscd.carriers.packets.packet import MOST_BYTES, NEWEST, Packet

_STEP = 2**19  # bytes at a time, since a log's readings take many times their own size
_LONGEST_SPELLING = 16 * MOST_BYTES
_KISS_FRAME = re.compile(rb"\xc0[\0\x10\x20\x30][^\xc0]{32,}")


class Scanner:
    """Finds packets of any size in bytes, however they are cut: plain, in KISS or spelt in a log.

    A packet may be found more than once.
    """

    def __init__(self) -> None:
        self.has_met_newer = False
        """Whether a packet of a later version has passed its check."""
        self._plain = self._unescaped = self._escape = self._text = b""

    def feed(self, content: bytes) -> list[Packet]:
        """The packets that these bytes complete."""
        found = []
        for part in (content[at : at + _STEP] for at in range(0, len(content), _STEP)):
            if as_bytes := self._in_bytes(part):
                self._text = b""
            found += as_bytes or self._in_text(part)
        self.has_met_newer |= any(packet.version_of(each) > NEWEST for each in found)
        return [packet.parse(each) for each in found if 0 < packet.version_of(each) <= NEWEST]

    def end_text(self) -> None:
        """The next bytes begin another file, so they do not go on with a log's last word."""
        self._text = b""

    def _in_bytes(self, content: bytes) -> list[bytes]:
        escaped = self._escape + content
        self._escape = tnc.ESCAPE * escaped.endswith(tnc.ESCAPE)
        unescaped = tnc.unescaped(escaped.removesuffix(tnc.ESCAPE))
        plain, self._plain = _scan(self._plain + content)
        framed, self._unescaped = _scan(self._unescaped + unescaped)
        return plain + framed

    def _in_text(self, content: bytes) -> list[bytes]:
        text, found = self._text + content, []
        self._text = text[-_LONGEST_SPELLING:]
        for reading in logs.readings(text):
            frames = tnc.unescaped(b"".join(_KISS_FRAME.findall(reading)))
            found += _scan(reading)[0] + _scan(frames)[0]
        return list(dict.fromkeys(found))


def _scan(content: bytes) -> tuple[list[bytes], bytes]:
    """Also returns what may hold the start of another."""
    spans = _core.find_packets(np.frombuffer(content, np.uint8))
    rest = content[spans[-1][1] if spans else 0 :][-MOST_BYTES:]
    return [content[start:end] for start, end in spans], rest

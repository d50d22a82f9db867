"""One packet's bytes, and finding packets among junk."""

import zlib
from typing import NamedTuple

from jscd import callsigns

LEAST_BYTES, MOST_BYTES = 32, 32 + 2047
MOST_PACKETS = 2**16

_SYNC = 0xA7
_NEWEST = 2
_CALLSIGN_BYTES = (0, 4, 6, 8)  # for none, and for up to 6, 9 and 12 letters
_CHECK_BYTES = 4
_END, _ESCAPE = b"\xc0", b"\xdb"  # of KISS


class Series(NamedTuple):
    """What all the packets of one picture share, and no others do."""

    callsign: str
    fingerprint: int
    size: int
    """Of a packet, in bytes."""
    width: int
    """The bytes in a symbol of the code, and in a packet's number: 1 for up to 256, or else 2."""
    least: int
    """The packets that give the first picture."""
    version: int = 1
    """In the second, the preamble has a number and a caption."""

    @property
    def payload_bytes(self) -> int:
        """The bytes of code in each packet, which are whole symbols."""
        spare = self.size - 7 - _CALLSIGN_BYTES[self._kind] - 2 * self.width - _CHECK_BYTES
        return spare // self.width * self.width

    @property
    def _kind(self) -> int:
        return next(
            n for n, size in enumerate(_CALLSIGN_BYTES) if 3 * size >= 2 * len(self.callsign)
        )

    def packet(self, number: int, payload: bytes) -> bytes:
        """The whole packet."""
        flags = (
            self.version << 14 | (self.width - 1) << 13 | self._kind << 11 | self.size - LEAST_BYTES
        )
        fields = [
            (_SYNC, 1),
            (flags, 2),
            (callsigns.to_number(self.callsign), _CALLSIGN_BYTES[self._kind]),
            (self.fingerprint, 4),
            (self.least - 1, self.width),
            (number, self.width),
        ]
        head = b"".join(value.to_bytes(size, "big") for value, size in fields)
        body = (head + payload).ljust(self.size - _CHECK_BYTES, b"\0")
        return body + zlib.crc32(body).to_bytes(_CHECK_BYTES, "big")


class Packet(NamedTuple):
    """A packet that has passed its check."""

    series: Series
    number: int
    payload: bytes


def as_kiss(packet: bytes) -> bytes:
    """A data frame for a TNC's first port."""
    return _END + b"\0" + packet.replace(_ESCAPE, b"\xdb\xdd").replace(_END, b"\xdb\xdc") + _END


class Scanner:
    """Finds packets of any size in bytes, however they are cut, plain or in KISS frames.

    A packet in a KISS frame may be found twice.
    """

    def __init__(self) -> None:
        self.has_met_newer = False
        """Whether a packet of a later version has passed its check."""
        self._plain = self._unescaped = self._escape = b""

    def feed(self, content: bytes) -> list[Packet]:
        """The packets that these bytes complete."""
        escaped = self._escape + content
        self._escape = _ESCAPE * escaped.endswith(_ESCAPE)
        unescaped = (
            escaped.removesuffix(_ESCAPE).replace(b"\xdb\xdc", _END).replace(b"\xdb\xdd", _ESCAPE)
        )
        plain, self._plain = self._scan(self._plain + content)
        framed, self._unescaped = self._scan(self._unescaped + unescaped)
        return plain + framed

    def _scan(self, content: bytes) -> tuple[list[Packet], bytes]:
        """Also returns what may be the start of a packet."""
        packets, view, at, unfinished = [], memoryview(content), -1, len(content)
        while (at := content.find(_SYNC, at + 1)) >= 0:
            flags = int.from_bytes(content[at + 1 : at + 3], "big")
            end = at + LEAST_BYTES + flags % 2**11
            if end > len(content):
                unfinished = min(unfinished, at)
            elif zlib.crc32(view[at : end - _CHECK_BYTES]) == int.from_bytes(
                content[end - _CHECK_BYTES : end], "big"
            ):
                self.has_met_newer |= flags >> 14 > _NEWEST
                packets += [_parse(content[at:end], flags)] if 0 < flags >> 14 <= _NEWEST else []
                at, unfinished = end - 1, len(content)
        return packets, content[unfinished:]


def _parse(packet: bytes, flags: int) -> Packet:
    width, at, fields = 1 + (flags >> 13 & 1), 3, []
    for size in (callsign_bytes := _CALLSIGN_BYTES[flags >> 11 & 3]), 4, width, width:
        fields.append(int.from_bytes(packet[at : at + size], "big"))
        at += size
    callsign, fingerprint, least, number = fields
    name = callsigns.from_number(callsign, 3 * callsign_bytes // 2)
    series = Series(name, fingerprint, len(packet), width, least + 1, flags >> 14)
    return Packet(
        series, number, packet[at:].ljust(series.payload_bytes, b"\0")[: series.payload_bytes]
    )

"""One packet's bytes."""

import zlib
from typing import NamedTuple

from jscd import callsigns

LEAST_BYTES, MOST_BYTES = 32, 32 + 2047
MOST_PACKETS = 2**16
NEWEST = 2

_SYNC = 0xA7
_CALLSIGN_BYTES = (0, 4, 6, 8)  # for none, and for up to 6, 9 and 12 letters
_CHECK_BYTES = 4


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


def version_of(packet: bytes) -> int:
    """Of one that has passed its check."""
    return packet[1] >> 6


def parse(packet: bytes) -> Packet:
    """One that has passed its check, and whose version is known."""
    flags = int.from_bytes(packet[1:3], "big")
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

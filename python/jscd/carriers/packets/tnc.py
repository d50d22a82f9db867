"""What a TNC takes: KISS frames that hold AX.25 UI frames."""

import re

from jscd.errors import InputError

END, ESCAPE = b"\xc0", b"\xdb"

_DESTINATION = "JSCD"
_UI, _PID = 0x03, 0xF7  # a TNC would take 0xF0 for APRS, and 0xF7 is unassigned
_COMMAND, _RESERVED, _LAST = 0x80, 0x60, 0x01
_FRAMING_BYTES, _SLACK = 3, 1.05  # the check and a flag; stuffed bits and pauses


def as_kiss(frame: bytes) -> bytes:
    """A data frame for a TNC's first port."""
    return END + b"\0" + frame.replace(ESCAPE, b"\xdb\xdd").replace(END, b"\xdb\xdc") + END


def unescaped(content: bytes) -> bytes:
    """Undoes KISS's escapes."""
    return content.replace(b"\xdb\xdc", END).replace(b"\xdb\xdd", ESCAPE)


def ui_header(callsign: str) -> bytes:
    """What goes before a packet from that sender.

    >>> ui_header("N0CALL-11").hex(" ")
    '94 a6 86 88 40 40 e0 9c 60 86 82 98 98 77 03 f7'
    """
    if not (found := re.fullmatch(r"([A-Z0-9]{1,6})(?:-(\d|1[0-5]))?", callsign)):
        raise InputError(
            "AX.25 needs a --callsign of up to 6 letters and digits, which may end in -0 to -15"
        )
    source = _address(found[1], _RESERVED | int(found[2] or 0) << 1 | _LAST)
    return _address(_DESTINATION, _COMMAND | _RESERVED) + source + bytes([_UI, _PID])


def air_bits(frame: bytes) -> float:
    """A little more than a radio takes to send it."""
    return 8 * (len(frame) + _FRAMING_BYTES) * _SLACK


def _address(letters: str, last_byte: int) -> bytes:
    return bytes([*(ord(letter) << 1 for letter in letters.ljust(6)), last_byte])

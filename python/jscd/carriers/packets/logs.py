"""The bytes that a log may be spelling out. Most readings are wrong; a packet's check tells."""

import binascii
import re
import string
from collections.abc import Iterator

from jscd.carriers.packets.numbers import listed_bytes


def _all_but(letters: str) -> bytes:
    return bytes(set(range(256)) - set(letters.encode()))


_NOT_HEX = _all_but(string.hexdigits)
_NOT_BASE64 = _all_but(string.ascii_letters + string.digits + "+/-_")
_URL_SAFE = bytes.maketrans(b"-_", b"+/")
_COLOUR = re.compile(rb"\x1b\[[0-9;]{0,20}m")
_DIREWOLF_BYTE = re.compile(rb"<0x[0-9a-f]{2}>")
_PERCENT_BYTE = re.compile(rb"%(?:[aA]7|2[bBfF])")
# Escapes that Python lacks. A doubled backslash goes first, so that it starts no other.
_ESCAPES = (rb"\\", rb"\x5c"), (rb"\/", b"/"), (rb"\#", b"#"), (rb"\e", b"\x1b")
_LONE_BACKSLASH = re.compile(
    rb"""\\(?!x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|[abfnrtv'"\n0-3]|[4-7](?![0-7]{2}))"""
)
_DEEPEST_QUOTING, _WIDEST_WRAPPED = 2, 300


def readings(text: bytes) -> Iterator[bytes]:
    """As a string in quotes, as numbers, as hex and as base64."""
    if text.count(0) > len(text) / 4:  # UTF-16 or UTF-32
        yield (text := text.replace(b"\0", b""))
    text = _COLOUR.sub(b"", text)
    if b"\xc2\xa7" in text:  # each byte was taken for a letter, and stored in UTF-8
        yield (text := text.decode(errors="replace").encode("latin-1", "replace"))
    if _DIREWOLF_BYTE.search(text):
        yield _DIREWOLF_BYTE.sub(lambda byte: bytes([int(byte[0][1:-1], 16)]), text)
    if _PERCENT_BYTE.search(text) and b"\\" not in text:
        text = text.replace(b"%", rb"\x")
    if b'""' in text and b"\\" in text:  # a CSV doubles its quotes
        yield _unescaped(text.replace(b'""', b'"'))
    yield from listed_bytes(_without_0x(text))
    has_quoted_lines = rb"\n" in text and rb"\x" not in text
    for _ in range(_DEEPEST_QUOTING):
        if b"\\" in text:
            yield (text := _unescaped(text))
    yield from listed_bytes(_without_0x(text)) if has_quoted_lines else ()
    lines = [line for line in text.splitlines() if len(line) < _WIDEST_WRAPPED]
    # A packet may be wrapped, with a time at the start of each line.
    last_words = (line.rstrip().rpartition(b" ")[2] for line in lines)
    for each in text, b"\n".join(last_words):
        yield from _as_hex(_without_0x(each))
        yield from _as_base64(each)


def _without_0x(text: bytes) -> bytes:
    return text.replace(b"0x", b" ").replace(b"0X", b" ")


def _unescaped(text: bytes) -> bytes:
    for escape, meaning in _ESCAPES:
        text = text.replace(escape, meaning)
    # The codec must meet no bad escape: told to ignore one, it reads freed memory (CVE-2025-4516).
    text = _LONE_BACKSLASH.sub(rb"\\x5c", text)
    return text.decode("unicode_escape").encode("latin-1", "ignore")


def _as_hex(text: bytes) -> Iterator[bytes]:
    """Whatever stands between two packets only moves the place where the digits pair up."""
    digits = text.translate(None, _NOT_HEX)
    for skipped in 0, 1:
        yield binascii.a2b_hex(digits[skipped : len(digits) - (len(digits) - skipped) % 2])


def _as_base64(text: bytes) -> Iterator[bytes]:
    letters = text.translate(_URL_SAFE, _NOT_BASE64)
    for skipped in range(4):
        rest = letters[skipped:]
        yield binascii.a2b_base64(rest + b"A" * (-len(rest) % 4))

"""Two-channel WAV headers. The standard library's reader knows neither floats nor RF64."""

import struct
from typing import BinaryIO

from jscd.errors import InputError
from jscd.io.recordings.formats import SampleType

SAMPLE_TYPE = SampleType("i", 2)

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMAT = struct.Struct("<HHIIHH")
_UNKNOWN_SIZE = 0xFFFFFFFF
_MOST_CHUNK_BYTES = 2**24


def read_header(file: BinaryIO) -> tuple[SampleType, int, int | None]:
    """The sample type, the rate, and the data's size if it is given. Leaves `file` at the data."""
    start = file.read(12)
    if start[:4] not in (b"RIFF", b"RF64", b"BW64") or start[8:] != b"WAVE":
        raise InputError("not a WAV file")
    layout = b""
    while len(chunk := file.read(8)) == 8:
        name, size = struct.unpack("<4sI", chunk)
        if name == b"data":
            # A recorder that was killed, or that passed 4 GB, leaves no true size.
            return *_parse_format(layout), None if size == 0 or size >= 2**31 - 2**16 else size
        body = file.read(min(size + size % 2, _MOST_CHUNK_BYTES))
        layout = body if name == b"fmt " else layout
    raise InputError("the WAV file has no samples")


def header(rate: float, size: int | None) -> bytes:
    size = _UNKNOWN_SIZE if size is None or size > _UNKNOWN_SIZE - 36 else size
    layout = _FORMAT.pack(
        _PCM, 2, round(rate), round(rate) * SAMPLE_TYPE.size, SAMPLE_TYPE.size, 16
    )
    whole = min(size + 36, _UNKNOWN_SIZE)
    return struct.pack(
        "<4sI4s4sI16s4sI", b"RIFF", whole, b"WAVE", b"fmt ", 16, layout, b"data", size
    )


def _parse_format(layout: bytes) -> tuple[SampleType, int]:
    if len(layout) < _FORMAT.size:
        raise InputError("the WAV file does not say its format")
    coding, channels, rate, _, _, bits = _FORMAT.unpack_from(layout)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(layout[24:26], "little")
    if channels != 2:
        raise InputError(f"I and Q need two channels, and the WAV file has {channels}")
    if coding == _PCM and bits in (8, 16, 24, 32):
        return SampleType("u" if bits == 8 else "i", bits // 8), rate
    if coding == _FLOAT and bits in (32, 64):
        return SampleType("f", bits // 8), rate
    raise InputError(f"WAV coding {coding} of {bits} bits is neither plain PCM nor float")

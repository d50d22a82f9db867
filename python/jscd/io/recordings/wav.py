"""WAV files. The standard library's reader knows neither floats nor RF64."""

import logging
import re
import struct
from collections.abc import Iterator

from jscd.errors import InputError
from jscd.io import clock
from jscd.io.recordings.content import Content, StoredSamples
from jscd.io.recordings.formats import SampleType

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMAT = struct.Struct("<HHIIHH")
_UNKNOWN_SIZE = 0xFFFFFFFF
_MOST_CHUNK_BYTES, _KEPT_BYTES = 2**22, 64
_MOST_BEFORE_FORMAT = 2**16
_CHUNK = struct.Struct("<4sI")
_NAME = re.compile(rb"\w{3}[\w ]")

_log = logging.getLogger(__name__)


def is_wav(start: bytes) -> bool:
    """Whether a WAV file begins so."""
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def is_coded(content: Content) -> bool:
    """Whether its header shows samples that are not plain numbers. It takes nothing."""
    if not is_wav(content.peek(at := 12)):
        return True
    while (
        at < _MOST_BEFORE_FORMAT and len(head := content.peek(at + _CHUNK.size)[at:]) == _CHUNK.size
    ):
        name, size = _CHUNK.unpack(head)
        if name == b"data":
            break
        if name == b"fmt ":
            layout = content.peek(at + _CHUNK.size + min(size, _KEPT_BYTES))[at + _CHUNK.size :]
            return len(layout) >= _FORMAT.size and _coding(layout) not in (_PCM, _FLOAT)
        at += _CHUNK.size + size + size % 2
    return False


def stored_samples(content: Content) -> StoredSamples:
    """Reads a WAV file's header. One channel is real audio, and two are I and Q."""
    if not is_wav(content.read(12)):
        raise InputError("not a WAV file")
    bodies: dict[bytes, bytes] = {}
    while len(head := content.read(_CHUNK.size)) == _CHUNK.size:
        name, size = _CHUNK.unpack(head)
        if name == b"data":
            sample_type, rate = _parse_format(bodies.get(b"fmt ", b""))
            if size == _UNKNOWN_SIZE and b"ds64" in bodies:
                size = int.from_bytes(bodies[b"ds64"][8:16], "little")
            centre, started = _centre_and_start(bodies.get(b"auxi", b""))
            return StoredSamples(sample_type, _data(content, size), rate, centre, started=started)
        body = content.read(min(size, _KEPT_BYTES))
        content.skip(size + size % 2 - len(body))
        if name in (b"fmt ", b"ds64", b"auxi"):
            bodies[name] = body
    raise InputError("the WAV file has no samples")


def _data(content: Content, size: int) -> Iterator[bytes]:
    """A recorder that was killed, or that passed 4 GiB, leaves a size that is too small. So what
    follows the data and is no chunk is more data."""
    name = b"data"
    while size != _UNKNOWN_SIZE:
        if name == b"data":
            yield from content.chunks(size)
        else:
            content.skip(size)
        padding = size % 2
        if len(head := content.peek(padding + _CHUNK.size)[padding:]) < _CHUNK.size:
            break
        name, size = _CHUNK.unpack(head)
        if not (name == b"data" or (_NAME.fullmatch(name) and size < _MOST_CHUNK_BYTES)):
            break
        content.skip(padding + _CHUNK.size)
    yield from content.chunks()


def _centre_and_start(auxiliary: bytes) -> tuple[float | None, float | None]:
    """SDR programs put the centre after two of Windows' SYSTEMTIMEs, which start with the year."""
    if len(auxiliary) < 36 or not 1900 < int.from_bytes(auxiliary[:2], "little") < 2200:
        return None, None
    year, month, _, *day_to_second, milliseconds = struct.unpack_from("<8H", auxiliary)
    started = clock.seconds_of(year, month, *day_to_second, 1000 * milliseconds)
    return int.from_bytes(auxiliary[32:36], "little"), started


def header(sample_type: SampleType, rate: float, size: int | None) -> bytes:
    """The header for `size` bytes of 16-bit samples, or for an unknown number."""
    size = _UNKNOWN_SIZE if size is None or size > _UNKNOWN_SIZE - 36 else size
    channels, each = 1 if sample_type.is_real else 2, sample_type.size
    layout = _FORMAT.pack(_PCM, channels, round(rate), round(rate) * each, each, 16)
    whole = min(size + 36, _UNKNOWN_SIZE)
    return struct.pack(
        "<4sI4s4sI16s4sI", b"RIFF", whole, b"WAVE", b"fmt ", 16, layout, b"data", size
    )


def _coding(layout: bytes) -> int:
    coding = int.from_bytes(layout[:2], "little")
    return int.from_bytes(layout[24:26], "little") if coding == _EXTENSIBLE else coding


def _parse_format(layout: bytes) -> tuple[SampleType, int]:
    if len(layout) < _FORMAT.size:
        raise InputError("the WAV file does not say its format")
    coding, (_, channels, rate, _, _, bits) = _coding(layout), _FORMAT.unpack_from(layout)
    if not rate:
        _log.warning("the WAV file gives its rate as 0, so the name or --rate must tell it")
    if channels not in (1, 2):
        raise InputError(f"the WAV file has {channels} channels; audio has one, and I and Q two")
    if coding == _PCM and bits in (8, 16, 24, 32):
        return SampleType("u" if bits == 8 else "i", bits // 8, is_real=channels == 1), rate
    if coding == _FLOAT and bits in (32, 64):
        return SampleType("f", bits // 8, is_real=channels == 1), rate
    raise InputError(f"WAV coding {coding} of {bits} bits is neither plain PCM nor float")

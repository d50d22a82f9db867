"""The formats and file names of particular programs."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from jscd import checks
from jscd.errors import InputError
from jscd.io import clock
from jscd.io.recordings.content import Content, StoredSamples
from jscd.io.recordings.formats import SampleType

# Each gives the centre, the rate or both. A bare number, as in pass_100k, could be anything.
_NAMES = [
    r"gqrx_\d{8}_\d{6}_(?P<centre>\d+)_(?P<rate>\d+)_fc",
    r"_(?P<centre>[\d.]+M)(?:Hz)?_(?P<rate>[\d.]+[kM])(?:[sS]ps)?(?:[_.]|$)",  # rtl_433
    r"-(?P<centre>\d+(?:_\d+)?[kKMG]?)Hz-(?P<rate>\d+(?:_\d+)?[kKMG]?)Sps",  # URH
    r"(?:^|[_-])(?P<rate>\d+(?:\.\d+)?[kM]?)(?:SPS|[sS]ps)",  # SatDump
    r"(?:^|[_-])(?P<centre>\d+(?:\.\d+)?[kMG]?)Hz",  # SatDump, SDR#, SDR++, HDSDR
]
# Those that are known to be in UTC. SDR++ and URH use the local time.
_TIMES = [
    r"gqrx_(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)_",
    r"(\d{4})-?(\d\d)-?(\d\d)[_T](\d\d)[-:]?(\d\d)[-:]?(\d\d)Z",  # SDR#, HDSDR, ISO 8601
    r"^(\d{4})-(\d\d)-(\d\d)_(\d\d)-(\d\d)-(\d\d)(?:-\d+)?_\d+SPS",  # SatDump
]
_LEAST_FIGURE = 1000  # in pass_4sps, it means samples a symbol

_SDRIQ = struct.Struct("<IQQII")
_ZIQ = struct.Struct("<4s?BQQ")

_META_BYTES, _MOST_EXTRA_BYTES = 149, 2**20
_META_TYPES = ("i8", "i16", "i32", "i32", "i64", "f32", "f64")
# How a serialised PMT holds each kind of number, by its first byte.
_PMT_NUMBERS = {0x03: ">i", 0x04: ">d", 0x0B: ">Q", 0x0D: ">q"}


def told_by_name(name: str) -> tuple[float | None, float | None]:
    """The rate and the centre in hertz.

    >>> told_by_name("g001_433.92M_250k.cu8")
    (250000.0, 433920000.0)
    >>> told_by_name("BW_10kHz_434MHz_4sps.cf32")
    (None, 434000000.0)
    """
    told: dict[str, float] = {}
    for pattern in _NAMES:
        # Of several figures in hertz, the smaller ones are bandwidths.
        figures = (each for found in re.finditer(pattern, name) for each in _figures(found))
        told = dict(sorted(figures)) | told
    return told.get("rate"), told.get("centre")


def start_told_by(name: str) -> float | None:
    """In seconds since 1970.

    >>> start_told_by("SDRSharp_19700102_000001Z_434000000Hz_IQ.wav")
    86401.0
    """
    found = next(filter(None, (re.search(pattern, name) for pattern in _TIMES)), None)
    return clock.seconds_of(*map(int, found.groups())) if found else None


def _figures(found: re.Match[str]) -> Iterator[tuple[str, float]]:
    for key, text in found.groupdict().items():
        with suppress(ValueError):
            if (value := checks.quantity(text.replace("_", "."))) >= _LEAST_FIGURE:
                yield key, value


def sdriq(content: Content) -> StoredSamples:
    """SDRangel's: the rate, the centre, the time, the bits, a filler and their CRC-32."""
    head, check = content.read(_SDRIQ.size), content.read(4)
    if len(check) < 4 or zlib.crc32(head) != int.from_bytes(check, "little"):
        raise InputError("its .sdriq header fails its checksum; try --format cs16 with --rate")
    rate, centre, stamp, bits, _ = _SDRIQ.unpack(head)
    if bits not in (16, 24):
        raise InputError(f"it has {bits} bits a part, and .sdriq has 16 or 24")
    sample_type = SampleType("i", 2) if bits == 16 else SampleType("i", 4, spare_bits=8)
    started = stamp / 1000 if stamp > clock.LATEST else stamp  # older versions count seconds
    return StoredSamples(sample_type, content.chunks(), rate, centre, started=started)


def ziq(content: Content) -> StoredSamples:
    """SatDump's: whether it is compressed, the bits, the rate, and a note's length."""
    head = content.read(_ZIQ.size)
    if len(head) < _ZIQ.size or not head.startswith(b"ZIQ_"):
        newer = head.startswith(b"ZIQ2")
        raise InputError("ZIQ2 is not known; convert it in SatDump" if newer else "not a ZIQ file")
    _, is_packed, bits, rate, note_bytes = _ZIQ.unpack(head)
    if bits not in (8, 16, 32):
        raise InputError(f"it has {bits} bits a part, and ZIQ has 8, 16 or 32")
    content.skip(note_bytes)
    if is_packed:
        content.unpack(may_be_unended=True)
    return StoredSamples(SampleType("f" if bits == 32 else "i", bits // 8), content.chunks(), rate)


def is_gr_meta(content: Content) -> bool:
    """Whether a header of GNU Radio's File Meta Sink comes next."""
    return content.peek(3)[1:] == b"\x07\x02" and b"\x02\x00\x04strt" in content.peek(_META_BYTES)


def gr_meta(content: Content, detached: Content | None = None) -> StoredSamples:
    """File Meta Sink's: a header before each run of samples, or all of them in a `.hdr` file."""
    if not is_gr_meta(detached or content):
        raise InputError("it has no header of a File Meta Sink")
    header = _meta_header(detached or content)
    if not 0 <= header["type"] < len(_META_TYPES):
        raise InputError(f"the data type {header['type']} is not known")
    sample_type = SampleType.named(f"c{_META_TYPES[header['type']]}")
    if header["size"] not in (sample_type.size, sample_type.width):
        raise InputError(
            f"its items of {header['size']} bytes are vectors, and one channel is needed"
        )
    sample_type = replace(sample_type, is_real=header["size"] == sample_type.width)
    chunks = content.chunks() if detached else _meta_runs(content, header)
    return StoredSamples(sample_type, chunks, header.get("rx_rate"), header.get("rx_freq"))


def _meta_runs(content: Content, header: dict[str, Any]) -> Iterator[bytes]:
    yield from content.chunks(header["bytes"])
    while is_gr_meta(content):
        yield from content.chunks(_meta_header(content)["bytes"])
    yield from content.chunks()  # a sink that was killed leaves its last count at zero


def _meta_header(content: Content) -> dict[str, Any]:
    """The numbers that are needed, picked from the serialised dictionaries without GNU Radio."""
    serialised = content.read(_META_BYTES)
    length = _pmt_numbers(serialised).get("strt")
    extra = length - _META_BYTES if isinstance(length, int) else 0
    header = _pmt_numbers(serialised + content.read(min(max(extra, 0), _MOST_EXTRA_BYTES)))
    if not all(isinstance(header.get(key), int) for key in ("strt", "bytes", "type", "size")):
        raise InputError("a header of the File Meta Sink is damaged")
    return header


def _pmt_numbers(serialised: bytes) -> dict[str, Any]:
    numbers = {}
    for key in "strt", "bytes", "type", "size", "rx_rate", "rx_freq":
        value = serialised.partition(b"\x07\x02\x00" + bytes([len(key)]) + key.encode())[2]
        if (
            value
            and (layout := _PMT_NUMBERS.get(value[0]))
            and len(value) > struct.calcsize(layout)
        ):
            (numbers[key],) = struct.unpack_from(layout, value, 1)
    return numbers

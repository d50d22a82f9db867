"""Knowing a file of sound or video by its first bytes."""

import re

from jscd.io.recordings.content import Content

# By ffmpeg's names.
_MARKS = {
    "wav": rb"(RIF[FX]|RF64|BW64)....WAVE",
    "avi": rb"RIFF....AVI ",
    "w64": rb"riff\x2e\x91\xcf\x11",
    "flac": rb"fLaC",
    "ogg": rb"OggS\0",
    "mp3": rb"ID3[\2-\4]\0",
    "mov": rb"\0...(ftyp|moov|mdat|wide)",
    "matroska": rb"\x1a\x45\xdf\xa3",
    "au": rb"\.snd\0\0",
    "aiff": rb"FORM....AIF[FC]",
    "caf": rb"caff\0\x01",
    "amr": rb"#!AMR",
    "asf": rb"\x30\x26\xb2\x75\x8e\x66",
    "flv": rb"FLV\x01",
    "wv": rb"wvpk",
    "mpeg": rb"\0\0\x01\xba[\x21\x44]\0",
}
_MARK_BYTES = 12
_FRAMES_TRIED, _TS_PACKET = 5, 188
_KILOBITS = {  # by whether it is MPEG-1, and the layer's code
    (True, 2): (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    (True, 1): (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
}
_LOW_KILOBITS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_MPEG_1_RATES, _DIVISORS = (44100, 48000, 32000), {3: 1, 2: 2, 0: 4}


def container_of(content: Content) -> str | None:
    """ffmpeg's name for it, if it is one. It takes nothing from the content."""
    start = content.peek(_MARK_BYTES)
    for name, mark in _MARKS.items():
        if re.match(mark, start, re.DOTALL):
            return name
    # These have no mark but on each frame, and samples may have one of those by chance.
    for name, length_of in ("mp3", _mpeg_length), ("aac", _adts_length), ("mpegts", _ts_length):
        at = frames = 0
        while frames < _FRAMES_TRIED and (length := length_of(content.peek(at + 6)[at:].ljust(6))):
            at, frames = at + length, frames + 1
        if frames == _FRAMES_TRIED and len(set(content.peek(at))) > 6:  # or it is a steady level
            return name
    return None


def _mpeg_length(head: bytes) -> int:
    version, layer, speed, rate = head[1] >> 3 & 3, head[1] >> 1 & 3, head[2] >> 4, head[2] >> 2 & 3
    is_known = version in _DIVISORS and layer in (1, 2) and 0 < speed < 15 and rate < 3
    if head[0] != 0xFF or head[1] < 0xE0 or not is_known:
        return 0
    kilobits = _KILOBITS.get((version == 3, layer), _LOW_KILOBITS)[speed - 1]
    samples = 576 if layer == 1 and version != 3 else 1152
    hertz = _MPEG_1_RATES[rate] // _DIVISORS[version]
    return samples * 125 * kilobits // hertz + (head[2] >> 1 & 1)


def _adts_length(head: bytes) -> int:
    is_adts = head[0] == 0xFF and head[1] & 0xF6 == 0xF0 and head[2] >> 2 & 15 < 13
    return is_adts * (int.from_bytes(head[3:6], "big") >> 5 & 0x1FFF)


def _ts_length(head: bytes) -> int:
    return _TS_PACKET * (
        head[0] == 0x47 and head[1] < 0x80 and head[3] & 0xF0 in (0x10, 0x20, 0x30)
    )

"""Targets for what is read from files, and for settings that are given as text."""

import bz2
import contextlib
import gzip
import io
import itertools
import json
import lzma
import struct
import tarfile
import tempfile
import zipfile
import zlib
from pathlib import Path
from unittest import mock

import numpy as np
import zstandard

import jscd
from fuzz.inputs import TINY, plain_errors
from jscd import callsigns, checks
from jscd.carriers.packets.packet import Series
from jscd.carriers.packets.scanner import Scanner
from jscd.experiments.journal import Journal
from jscd.fec.protection import Protection
from jscd.io import clock, trained_files
from jscd.io.gallery import Gallery
from jscd.io.recordings import coded_sound, programs, wav
from jscd.io.recordings.content import Content
from jscd.io.recordings.formats import SampleType
from jscd.io.recordings.packing import zipped
from jscd.io.recordings.reading import Recording
from jscd.schemes.registry import SENDER_OPTIONS
from jscd.source.model import Model, shipped_model
from jscd.source.network import Network, shipped_network
from jscd.source.tables import PUBLISHED, Tables
from jscd.source.variances import VarianceModel, shipped_variance_model
from jscd.source.vq import Codebook, shipped_codebook

_FOLDER = tempfile.TemporaryDirectory()
_PACKET = Series("", 0, 32, 1, 1).packet(0, b"")
_ENDINGS = "wav", "ziq", "sdriq", "sigmf-meta", "sigmf", "cf32", "cu8", "cs16.gz", "gr-meta"
_TRAINED = [
    ("model", Model, lambda: shipped_model().weights, {}),
    ("model", Model, lambda: shipped_model(2).weights, {}),
    ("codebook", Codebook, lambda: shipped_codebook().content, {"scheme": "vq"}),
    ("variance", VarianceModel, lambda: shipped_variance_model().weights, {"scheme": "hybrid"}),
    ("network", Network, lambda: shipped_network().weights, {}),
]
_TEXT_OPTIONS = [option.parse for option in SENDER_OPTIONS if option.metavar != "FILE"]


def _file(name, content):
    path = Path(_FOLDER.name, name)
    path.unlink(missing_ok=True)  # to cut a file short would make some file systems flush it
    path.write_bytes(content)
    return path


def _stored(kind, content):
    return struct.pack("<4s8sHI", b"JSCD", kind.encode(), 1, zlib.crc32(content)) + zlib.compress(
        content, 0
    )


def recordings(source):
    """Every format of the project's own reading. Coded sound is only recognised."""
    choice, content = source.number(), source.read()
    ending = _ENDINGS[choice % 16 % len(_ENDINGS)]
    if ending == "sdriq":
        content = content[:28] + zlib.crc32(content[:28]).to_bytes(4, "little") + content[28:]
    if ending == "sigmf-meta":
        _file("a.sigmf-data", bytes(range(256)))
    if ending == "sigmf" and choice & 16:
        content = _archive(content)
    if choice >= 224:
        content = gzip.compress(content, 0, mtime=0)
    no_decoder = mock.patch.object(coded_sound, "stored_samples", side_effect=jscd.InputError)
    with (
        no_decoder,
        plain_errors(),
        contextlib.closing(Recording(_file(f"a.{ending}", content))) as recording,
    ):
        assert recording.read_at_most(4096).dtype == np.complex64
        assert all(value is None or value > 0 for value in (recording.rate, recording.centre))
        assert clock.at(recording.started or 0).endswith("Z")


def logs(source):
    """Any bytes as a log, which may be compressed or an archive. A packet after them is found."""
    content, scanner = source.read(), Scanner()
    with plain_errors(), contextlib.closing(Content(path := _file("a.log", content))) as opened:
        opened.unpack()
        for chunk in itertools.islice(zipped(path) if opened.is_zip() else opened.chunks(), 2):
            scanner.feed(chunk[:8192])
    scanner.end_text()
    assert scanner.feed(_PACKET.hex().encode())


def logs_seeds():
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as opened:
        opened.writestr("a", _PACKET)
    dump = f"0000: {_PACKET.hex(' ')}  |ab|\n{_PACKET.hex(' ', 2)}\n"
    dump += f"{list(_PACKET)}\n{_PACKET}%a7<0xa7>"
    return (
        archive.getvalue(),
        lzma.compress(_PACKET, preset=0),
        bz2.compress(_PACKET),
        dump.encode(),
    )


def _archive(meta):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for name, content in ("a.sigmf-meta", meta), ("a.sigmf-data", bytes(64)):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()[:3072]


def recordings_seeds():
    samples = bytes(range(64))
    described = {"core:datatype": "ci16_le", "core:sample_rate": 1e6, "core:trailing_bytes": 4}
    described |= {"core:dataset": "a.sigmf-data", "core:offset": 0, "core:num_channels": 1}
    capture = {"core:sample_start": 2, "core:header_bytes": 8, "core:frequency": 4e8}
    capture |= {"core:datetime": "2026-01-02T03:04:05.6Z"}
    meta = json.dumps({"global": described, "captures": [capture]}).encode()
    numbers = {"strt": 149, "bytes": 32, "type": 5, "size": 8, "rx_rate": 9, "rx_freq": 9}
    pairs = (
        b"\t\7\2\0%c%s\3%s" % (len(k), k.encode(), v.to_bytes(4, "big")) for k, v in numbers.items()
    )
    packed = zstandard.compress(samples)
    yield b"\0" + wav.header(SampleType("i", 2), 48000, 32) + samples
    yield (
        b"\0RF64\0\0\0\0WAVEds64\x10\0\0\0"
        + bytes(16)
        + wav.header(SampleType("i", 2), 1, None)[12:]
        + samples
    )
    yield b"\1" + struct.pack("<4s?BQQ", b"ZIQ_", True, 16, 48000, 0) + packed
    yield b"\2" + struct.pack("<IQQII", 48000, 10**8, 0, 24, 0) + samples
    yield from (b"\3" + meta, b"\x14" + meta, b"\4" + _archive(meta), b"\5" + packed)
    yield b"\7" + gzip.compress(samples, mtime=0)
    yield b"\x08" + 2 * (b"".join(pairs).ljust(149, b"\6") + samples[:32])


def trained(source):
    """The slow way patches a shipped file, makes its checksum good, and sends a picture with it."""
    kind, holder, shipped, plan = _TRAINED[source.number() % len(_TRAINED)]
    at, patch = source.number(3), source.read()
    with plain_errors():
        if not source.is_deep(1024):
            holder.load(_file("a", _stored(kind, patch) if at % 2 else patch))
            return
        content = bytearray(shipped())
        content[at % len(content) : at % len(content) + 64 * len(patch)] = 64 * patch
        own = holder.load(_file("a", _stored(kind, content[: len(shipped())])))
        picture = np.tile(TINY, (3, 4))
        both = {} if kind == "network" else {kind.replace("variance", "variance_model"): own}
        heard = jscd.Channel(snr=3)(jscd.encode(picture, symbols=6000, **plan, **both))
        assert jscd.decode(heard, **both or {"enhance": own}).picture.shape == picture.shape


def trained_seeds():
    for number, name in enumerate(
        ["kodak.model", "photos.model", "kodak.codebook", "photos.variance", "photos.network"]
    ):
        yield bytes([number, 0, 0, 0]) + (trained_files.SHIPPED / name).read_bytes()[:300]
        yield bytes([number, 9, 9, 5, 127, 128])


def text(source):
    """Priors, journals, a gallery's notes, recordings' names, and settings."""
    choice, content = source.number() % 8, source.read()
    words = content.decode(errors="replace")
    with plain_errors():
        if choice == 0:
            assert Tables.load(_file("a", content)).probabilities.shape == (2, 3, 4)
        elif choice == 1:
            Journal(_file("a", content), {}, "code").close()
        elif choice == 2:
            assert 0 < (programs.start_told_by(words[:255]) or 1) < clock.LATEST
            assert all(
                value is None or value >= 1000 for value in programs.told_by_name(words[:255])
            )
        elif choice == 3:
            assert Protection.parse(str(parsed := Protection.parse(words))) == parsed
        elif choice == 4:
            assert (
                callsigns.from_number(callsigns.to_number(sign := callsigns.parse(words))) == sign
            )
        elif choice == 5:
            assert 0 <= checks.integer("number", words, 0) <= 2**53
        elif choice == 6:
            _TEXT_OPTIONS[len(content) % len(_TEXT_OPTIONS)](words.strip())
        elif source.is_deep(8):
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "00000001.json").write_bytes(content)
                Path(folder, "00000001.png").touch()
                assert Gallery(folder).save(TINY, {"identity": 1, "progress": 0.5})[0].exists()


def text_seeds():
    PUBLISHED.save(path := _file("a", b""))
    yield b"\0" + path.read_bytes()
    yield b'\1{"version": 2, "settings": {}, "code": "a"}\n[1, "vq", "mmse", "bsc", 0.1, 0, 30.5]\n'
    yield from (b"\2g001_433.92M_250k.cu8", b"\2gqrx_20250101_120000_434000000_1800000_fc.raw")
    yield from (
        b"\2a-433_920MHz-2MSps",
        b"\x038/24x3,1/2",
        b"\4N0CALL-1",
        b"\x051.5k",
        b"\x068,4,2",
    )
    yield b'\7{"identity": 1, "progress": 0.25, "packets_doubtful": 1}'

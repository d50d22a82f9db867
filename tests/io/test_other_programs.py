"""Recordings as other programs write them."""

import contextlib
import gzip
import io
import json
import struct
import sys
import tarfile
import zlib

import numpy as np
import pytest
import soundfile
import zstandard
from hypothesis import given
from hypothesis import strategies as st

import jscd
import optional
from helpers import connect, run_graph
from jscd.io.recordings.reading import Recording

blocks = optional.module("gnuradio.blocks")
pmt = optional.module("pmt")

PARTS = np.random.default_rng(0).integers(-30000, 30000, 4000).astype("<i2")
SAMPLES = (PARTS / 2**15).astype(np.float32).view(np.complex64)
S16, S8 = PARTS.tobytes(), (PARTS >> 8).astype("i1").tobytes()
U8 = ((PARTS >> 8) + 128).astype("u1").tobytes()


@pytest.fixture
def opened(tmp_path):
    def write_and_open(name, content, **others):
        for each, its_content in {name: content, **others}.items():
            (tmp_path / each).write_bytes(its_content)
        return Recording(tmp_path / name)

    return write_and_open


def holds(recording, samples=SAMPLES, rate=None, centre=None):
    read = recording.read_at_most(10**6)
    assert read.size == samples.size and np.allclose(read, samples, atol=0.012)
    return (recording.rate, recording.centre) == (rate, centre)


def chunk(name, body, size=None):
    return struct.pack("<4sI", name, len(body) if size is None else size) + body


def wav(*chunks, channels=2, kind=b"RIFF"):
    layout = struct.pack("<HHIIHH", 1, channels, 48000, 96000 * channels, 2 * channels, 16)
    return chunk(kind, b"WAVE" + chunk(b"fmt ", layout) + b"".join(chunks))


def sdriq(bits, data):
    head = struct.pack("<IQQII", 250000, 434_000_000, 0, bits, 0)
    return head + struct.pack("<I", zlib.crc32(head)) + data


def ziq(bits, data, packed=False):
    head = b"ZIQ_" + struct.pack("<?BQQ", packed, bits, 250000, 2) + b"{}"
    return head + (zstandard.compress(data) if packed else data)


def meta(captures=({},), **fields):
    def core(these):
        return {f"core:{name}": value for name, value in these.items()}

    described = core({"datatype": "ci16_le", "sample_rate": 250000} | fields)
    return json.dumps(
        {"global": described, "captures": list(map(core, captures))}, ensure_ascii=False
    )


def archive(**members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as tar:
        for name, content in members.items():
            entry = tarfile.TarInfo("pass/" + name.replace("_", ".sigmf-"))
            entry.size = len(content)
            tar.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


TIME = struct.pack("<8H", 2025, 1, 3, 1, 12, 0, 0, 0)
NOTE = chunk(b"LIST", b"INFOabcd")
FILES = {
    "gqrx_20250101_120000_434000000_1800000_fc.raw": (SAMPLES.tobytes(), 1.8e6, 434e6),
    "g001_433.92M_250k.cu8": (U8, 250e3, 433.92e6),
    "2025-01-01_12-00-00_2400000SPS_437500000Hz.s16": (S16, 2.4e6, 437.5e6),
    "HackRF-20250101_120000-433_920MHz-2MSps-1_500MHz.complex16s": (S8, 2e6, 433.92e6),
    "pass_100k.complex32s": (S16, None, None),
    "a.complex": (SAMPLES.tobytes(), None, None),
    "a.f32": (SAMPLES.tobytes(), None, None),
    "a.s8": (S8, None, None),
    "A.U8": (U8, None, None),
    "16.sdriq": (sdriq(16, S16), 250e3, 434e6),
    "24.sdriq": (sdriq(24, (PARTS.astype("<i4") << 8).tobytes()), 250e3, 434e6),
    "8.ziq": (ziq(8, S8), 250e3, None),
    "16.ziq": (ziq(16, S16, packed=True), 250e3, None),
    "32.ziq": (ziq(32, SAMPLES.tobytes(), packed=True), 250e3, None),
    "stale.wav": (wav(chunk(b"data", S16, 400)), 48e3, None),
    "several.wav": (
        wav(chunk(b"data", S16[:400]), NOTE, chunk(b"data", S16[400:]), NOTE),
        48e3,
        None,
    ),
    "rf64.wav": (
        wav(
            chunk(b"ds64", struct.pack("<QQQI", 0, len(S16), 0, 0)),
            chunk(b"data", S16, 2**32 - 1),
            NOTE,
            kind=b"RF64",
        ),
        48e3,
        None,
    ),
    "auxi.wav": (
        wav(chunk(b"auxi", 2 * TIME + struct.pack("<I", 145_800_000)), chunk(b"data", S16)),
        48e3,
        145.8e6,
    ),
    "SDRSharp_20250101_120000Z_145800kHz_IQ.wav": (wav(chunk(b"data", S16)), 48e3, 145.8e6),
    "a.sigmf": (archive(a_data=S16, a_meta=meta([{"frequency": 1e9}]).encode()), 250e3, 1e9),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("packing", ["", ".gz", ".zst"])
def test_each_gives_its_samples_rate_and_centre(name, packing, opened):
    content, rate, centre = FILES[name]
    pack = {"": bytes, ".gz": gzip.compress, ".zst": zstandard.compress}[packing]
    halves = pack(content[:999]) + pack(content[999:])
    assert holds(opened(name + packing, halves), SAMPLES, rate, centre)


def test_a_cut_gzip_gives_what_it_has_and_says_so(opened, caplog):
    read = opened("a.cs16.gz", gzip.compress(S16)[:5000]).read_at_most(10**6)
    assert read.size > 1000 and np.array_equal(read, SAMPLES[: read.size])
    assert "the rest cannot be unpacked" in caplog.text


@pytest.mark.parametrize(("name", "module"), [("a.cu8.zst", "zstandard"), ("a.flac", "soundfile")])
def test_a_missing_extra_is_named(name, module, opened, monkeypatch):
    content = zstandard.compress(U8) if module == "zstandard" else b"fLaC"
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setenv("PATH", "")  # and no ffmpeg
    with pytest.raises(jscd.InputError, match=f"pip install {module}"):
        opened(name, content)


def test_sigmf_headers_trailers_and_datasets_are_followed(opened):
    captures = [{"sample_start": 0, "header_bytes": 3}, {"sample_start": 100, "header_bytes": 5}]
    described = meta(captures, dataset="../../n.bin", trailing_bytes=7).encode()
    data = b"abc" + S16[:400] + b"defgh" + S16[400:] + b"trailer"
    assert holds(opened("a.sigmf-meta", described, **{"n.bin": data}), rate=250e3)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp932"]
)
def test_sigmf_metadata_reads_the_same_in_any_encoding(encoding, opened):
    author, name = ("表ソ", "n.bin") if encoding == "cp932" else ("Jürgen", "größe.bin")
    described = meta(author=author, dataset=name).replace(", ", ",\r\n").encode(encoding)
    assert holds(opened("a.sigmf-meta", described, **{name: S16}), rate=250e3)


def test_every_recording_of_an_archive_is_played(tmp_path):
    second = meta(datatype="ci8", sample_rate=1e6).encode()
    (tmp_path / "a.sigmf").write_bytes(
        archive(a_meta=meta().encode(), b_data=S8, a_data=S16, b_meta=second)
    )
    assert holds(Recording(tmp_path / "a.sigmf", part=1), rate=1e6)
    sink = blocks.vector_sink_c()
    run_graph(connect(jscd.recording_source(tmp_path / "a.sigmf"), sink))
    assert np.allclose(sink.data(), np.tile(SAMPLES, 2), atol=0.012)


@pytest.mark.parametrize(
    ("name", "detached"), [("a.dat", False), ("a.cf32", False), ("a.bin", True)]
)
def test_gnu_radios_file_meta_sink_is_read_without_its_headers(name, detached, tmp_path):
    extra = pmt.to_pmt({"rx_freq": 434e6})
    kind = blocks.GR_FILE_FLOAT
    sink = blocks.file_meta_sink(
        8, str(tmp_path / name), 250e3, 1, kind, True, 300, extra, detached
    )
    run_graph(connect(blocks.vector_source_c(SAMPLES), sink))
    sink.close()
    assert holds(Recording(tmp_path / name), SAMPLES, 250e3, 434e6)


@pytest.mark.parametrize("name", ["mono.wav", "alike.wav", "mono.flac", "alike.flac", "mono.ogg"])
@pytest.mark.parametrize("sideband", [1, -1])
def test_audio_from_an_ssb_receiver_gives_the_picture(name, sideband, tmp_path, grey):
    sent = jscd.transmit(grey[:64, :64], sps=5)
    audio = 0.7 * (sent * np.exp(2j * np.pi * sideband * 1500 / 8000 * np.arange(sent.size))).real
    soundfile.write(tmp_path / name, audio if "mono" in name else np.c_[audio, audio], 8000)
    recording = Recording(tmp_path / name)
    (received,) = jscd.receive(recording.read_at_most(10**6), sps=recording.rate / 1600)
    assert received.status["final"]


@pytest.mark.parametrize("name", [name for name in FILES if name.endswith(("wav", "iq", "mf"))])
@given(at=st.integers(0, 90), junk=st.binary(min_size=1, max_size=8), cut=st.integers(0, 12000))
def test_a_damaged_header_is_read_or_refused(name, tmp_path_factory, at, junk, cut):
    path, content = tmp_path_factory.getbasetemp() / name, FILES[name][0]
    path.write_bytes((content[:at] + junk + content[at + len(junk) :])[:cut])
    try:
        assert Recording(path).read_at_most(10**6).size <= 8 * SAMPLES.size
    except jscd.InputError as error:
        assert str(error).startswith(str(path))


@pytest.mark.parametrize("kept", [0.02, 0.7])
def test_a_cut_zstd_says_so(kept, opened, caplog):
    packed = zstandard.compress(S16 * 10 + np.random.default_rng(0).bytes(400_000))
    with contextlib.suppress(jscd.InputError):
        opened("a.cs16.zst", packed[: int(kept * len(packed))]).read_at_most(10**6)
    assert "cut short" in caplog.text


def test_zstd_frames_may_follow_each_other(opened):
    holds(opened("a.cs16.zst", zstandard.compress(S16[:999]) + zstandard.compress(S16[999:])))


def test_samples_that_begin_like_gzip_are_samples(opened):
    assert opened("a.cu8", b"\x1f\x8b\x08\xff" + U8).read_at_most(10**6).size == 2002


@pytest.mark.parametrize("damage", ["none", "cut", "hole"])
def test_damaged_ogg_gets_a_warning(damage, opened, caplog, rng):
    file = io.BytesIO()
    soundfile.write(file, rng.normal(0, 0.1, 200_000), 48000, format="OGG")
    whole = file.getvalue()
    ends = {"none": whole[20000:], "cut": b"", "hole": bytes(3000) + whole[23000:]}
    opened("a.ogg", whole[:20000] + ends[damage]).read_at_most(10**6)
    assert ("damaged or cut off" in caplog.text) == (damage != "none")


def test_sigmf_oddities_are_named(opened, caplog):
    captures = [{"frequency": 433e6}, {"frequency": 434e6, "sample_start": 9}]
    assert opened("a.sigmf-meta", meta(captures).encode(), **{"a.sigmf-data": S16}).centre == 433e6
    assert "different centres" in caplog.text
    with pytest.raises(jscd.InputError, match="header_bytes"):
        opened("a.sigmf-meta", meta([{"header_bytes": 10**6}]).encode())

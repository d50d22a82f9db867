import contextlib
import struct
import wave

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import wavfile

import optional
from jscd import InputError
from jscd.io.recordings.formats import ENDINGS, WRITABLE
from jscd.io.recordings.reading import Recording
from jscd.io.recordings.writing import writing

sigmf = optional.module("sigmf")
SAMPLES = (0.9 * np.exp(0.1j * np.arange(1000))).astype(np.complex64)
PAIRS = SAMPLES.view(np.float32).reshape(-1, 2)


def read_all(path):
    with contextlib.closing(Recording(path)) as recording:
        return recording.read_at_most(10**6)


def close(samples):
    return samples.size == SAMPLES.size and np.allclose(samples, SAMPLES, atol=0.02)


@pytest.mark.parametrize(
    "ending", [e for e, kind in ENDINGS.items() if kind in WRITABLE and e != ".sigmf"]
)
def test_what_is_written_is_read(tmp_path, ending):
    with writing(tmp_path / f"a{ending}", None, 48000) as append:
        append(SAMPLES[:400])
        append(SAMPLES[400:])
    assert close(read_all(tmp_path / f"a{ending}"))


def test_other_programs_read_our_wav_and_sigmf(tmp_path):
    for name in "a.wav", "a.sigmf-data":
        with writing(tmp_path / name, None, 48000) as append:
            append(SAMPLES)
    rate, pairs = wavfile.read(tmp_path / "a.wav")
    assert rate == 48000 and np.allclose(pairs / 32768, PAIRS, atol=1e-3)
    recording = sigmf.sigmffile.fromfile(str(tmp_path / "a.sigmf-meta"))
    recording.validate()
    assert close(recording.read_samples())


@pytest.mark.parametrize(
    ("kind", "scale", "middle"),
    [("u1", 127, 128), ("i2", 2**15, 0), ("i4", 2**31, 0), ("f4", 1, 0), ("f8", 1, 0)],
)
def test_wav_of_other_programs(tmp_path, kind, scale, middle):
    wavfile.write(tmp_path / "a.wav", 250000, (PAIRS * scale + middle).astype(kind))
    assert close(read_all(tmp_path / "a.wav")) and Recording(tmp_path / "a.wav").rate == 250000


@pytest.mark.parametrize("size", [None, 0, 0xFFFFFFFF])
def test_24_bit_wav_with_an_sdr_programs_chunk_and_any_size(tmp_path, size):
    with wave.open(str(tmp_path / "a.wav"), "wb") as file:
        file.setparams((2, 3, 96000, 0, "NONE", ""))
        file.writeframes(
            (PAIRS * 2**23).astype("<i4").view(np.uint8).reshape(-1, 4)[:, :3].tobytes()
        )
    content = (tmp_path / "a.wav").read_bytes()
    length = content[40:44] if size is None else struct.pack("<I", size)
    (tmp_path / "a.wav").write_bytes(
        content[:36] + b"auxi\3\0\0\0abc\0data" + length + content[44:]
    )
    assert close(read_all(tmp_path / "a.wav"))


@pytest.mark.parametrize(
    ("datatype", "kind", "scale"),
    [("ci16_be", ">i2", 2**15), ("ci8", "i1", 128), ("cf64_le", "<f8", 1)],
)
def test_sigmf_of_other_types_loose_and_archived(tmp_path, datatype, kind, scale):
    (PAIRS * scale).astype(kind).tofile(tmp_path / "a.sigmf-data")
    recording = sigmf.SigMFFile(
        data_file=str(tmp_path / "a.sigmf-data"), global_info={"core:datatype": datatype}
    )
    recording.add_capture(0)
    recording.tofile(str(tmp_path / "a.sigmf-meta"))
    recording.archive(str(tmp_path / "b.sigmf"))
    assert close(read_all(tmp_path / "a.sigmf-meta")) and close(read_all(tmp_path / "b.sigmf"))


def test_a_file_cut_in_a_sample_keeps_the_whole_ones(tmp_path):
    (tmp_path / "a.cf32").write_bytes(SAMPLES.tobytes() + b"abcde")
    assert close(read_all(tmp_path / "a.cf32"))


def test_bad_recordings_name_their_fault(tmp_path):
    wavfile.write(tmp_path / "three.wav", 8000, np.zeros((9, 3), "i2"))
    (tmp_path / "comma.sigmf-meta").write_text('{"global": {\n"core:datatype": "ci8",\n}}')
    (tmp_path / "bare.sigmf-meta").write_text('{"global": {}}')
    (tmp_path / "new.ziq").write_bytes(b"ZIQ2" + bytes(99))
    for name in "empty.cf32", "lone.sigmf-data":
        (tmp_path / name).touch()
    for name in "a.raw", "words.wav", "words.sdriq", "words.flac", "words.sigmf":
        (tmp_path / name).write_text("words " * 200)
    causes = {
        "three.wav": "3 channels",
        "empty.cf32": "empty",
        "a.raw": "--format",
        "comma.sigmf-meta": "not JSON at line [23]",
        "bare.sigmf-meta": "no core:datatype",
        "new.ziq": "ZIQ2",
        "words.wav": "not a WAV",
        "words.sdriq": "checksum",
        "words.flac": "not a FLAC file",
        "words.sigmf": "SigMF archive",
        "lone.sigmf-data": "sigmf-meta: No such",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            Recording(tmp_path / name)


@pytest.mark.parametrize("name", ["a.flac", "a.cf32.gz", "a.raw"])
def test_what_cannot_be_written_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cs16"), writing(tmp_path / name, None, 48000):
        pass


@given(st.integers(0, 44), st.binary(max_size=6))
def test_a_damaged_wav_header_is_read_or_refused(tmp_path_factory, at, junk):
    path = tmp_path_factory.getbasetemp() / "damaged.wav"
    wavfile.write(path, 8000, PAIRS)
    path.write_bytes(path.read_bytes()[:at] + junk + path.read_bytes()[at + len(junk) :])
    with contextlib.suppress(InputError):
        assert read_all(path).size <= 4 * SAMPLES.size + 20


@pytest.mark.parametrize("name", ["a.cf32", "a.wav", "a.sigmf-data"])
@pytest.mark.parametrize("go_on", [False, True])
def test_what_was_written_before_any_failure_can_be_read(name, go_on, tmp_path, caplog):
    for mark in "partial", "partial-2":
        if go_on:
            with writing(tmp_path / name, None, 48000) as append:
                append(SAMPLES[:400])
        with pytest.raises(MemoryError), writing(tmp_path / name, None, 48000, go_on) as append:
            append(SAMPLES[400 * go_on :])
            raise MemoryError
        kept = tmp_path / name.replace(".", f".{mark}.")
        assert close(read_all(kept)) and str(kept) in caplog.text
        assert not (tmp_path / name).exists()

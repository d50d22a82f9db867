"""Sound as people have it: coded, in stereo, off speed, mislabelled, and down a pipe."""

import functools
import gzip
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from benchmarks.air import Air, chip, discriminated
from scipy import signal
from scipy.io import wavfile

import jscd
from helpers import JSCD, run
from jscd.cli import main
from jscd.io.recordings.reading import Recording
from optional import needs

PICTURE, RATE = jscd.load_picture(jscd.SAMPLE, 64), 16000


@functools.cache
def sound(mode="ssb", snr=10, seed=0):
    sent = np.pad(jscd.transmit(PICTURE, mode=mode, rate=RATE, seconds=9), 4000)
    noise = np.random.default_rng(seed).normal(0, sent.std(), sent.size)
    return (0.2 * (sent + noise * (RATE / 5000 / 10 ** (snr / 10)) ** 0.5)).astype(np.float32)


def heard(samples, **options):
    (reception,) = jscd.receive(samples, mode="ssb", rate=RATE, iq=False, enhance="off", **options)
    return reception.status | {"psnr": jscd.psnr(PICTURE, reception.picture)}


@functools.cache
def plain(mode="ssb", snr=10):
    return heard(sound(mode, snr))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def is_as_good():
    (path,) = Path("received").glob("*.png")
    return jscd.psnr(PICTURE, jscd.load_picture(path)) > plain()["psnr"] - 1


def converted(name, *options):
    wavfile.write("plain.wav", RATE, sound())
    run("ffmpeg", "-v", "error", "-i", "plain.wav", *options, name)
    return Path(name).rename("recording.cf32")  # its name must not count


VIDEO = ["-f", "lavfi", "-i", "color=s=64x64:r=5", "-shortest", "-c:v", "mpeg4"]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp3", ["-b:a", "96k"]),
        ("a.mp3", ["-ar", "44100", "-b:a", "128k", "-id3v2_version", "0", "-write_xing", "0"]),
        ("a.m4a", ["-ac", "2", "-ar", "44100"]),
        ("a.aac", []),
        ("a.webm", ["-b:a", "96k"]),
        ("a.au", ["-c:a", "pcm_mulaw"]),
        ("a.aiff", []),
        ("a.flac", []),
        ("a.wav", ["-c:a", "pcm_alaw", "-ar", "8000"]),
        ("a.wav", ["-c:a", "adpcm_ms"]),
        ("a.mp4", VIDEO),
        ("a.ts", [*VIDEO, "-ar", "48000"]),
    ],
)
def test_coded_sound_is_known_by_its_content(name, options, caplog):
    assert main(["rx", str(converted(name, *options)), "--enhance", "off"]) == 0
    assert is_as_good() and not caplog.text


@pytest.mark.parametrize(
    ("name", "packer"), [("a.m4a", "cat"), ("a.mp3", "cat"), ("a.flac", "gzip")]
)
@needs("ffmpeg")
def test_a_pipe_gives_what_a_file_gives(name, packer):
    path = converted(name, "-b:a", "96k")
    assert not run("sh", "-c", f'{packer} < {path} | "$0" rx - --enhance off', JSCD).stderr
    assert is_as_good()


def test_so_does_stereo_that_is_fast_enough_to_be_i_and_q():
    fast = signal.resample_poly(sound(), 6, 1)
    wavfile.write("a.wav", 6 * RATE, np.column_stack([fast, -fast]))
    run("sh", "-c", 'cat a.wav | "$0" rx - --enhance off', JSCD)
    assert is_as_good()


def test_without_ffmpeg_libsndfile_serves_or_one_line_names_it(monkeypatch, caplog):
    converted("a.wav", "-c:a", "pcm_mulaw").rename("a.wav")
    converted("a.m4a")
    monkeypatch.setattr(shutil, "which", lambda _: None)
    assert main(["rx", "a.wav", "--enhance", "off"]) == 0 and is_as_good()
    assert main(["rx", "recording.cf32"]) == 2
    assert caplog.messages == ["recording.cf32: this sound needs an extra: install ffmpeg"]


def test_a_video_with_no_sound_and_a_damaged_file_are_named(caplog):
    assert main(["rx", str(converted("a.mp4", *VIDEO, "-an", "-t", "1"))]) == 2
    assert "it has no sound track" in caplog.text
    path = converted("a.m4a")
    path.write_bytes(path.read_bytes()[:9000])
    assert main(["rx", str(path)]) == 2 and "the audio cannot be read" in caplog.text


@pytest.mark.parametrize("level", [0, 0x47, 0xFF, 0xFBFF, 0xF1FF, 0x1047])
def test_a_steady_level_is_not_taken_for_coded_sound(level):
    np.full(50000, level, "<u2").tofile("a.cs16")
    assert Recording("a.cs16").format == "cs16"


@pytest.mark.parametrize("mode", ["ssb", "speaker"])
def test_whichever_channel_holds_the_signal_is_used(mode, rng):
    mono, hiss = sound(mode), rng.normal(0, 0.5, sound(mode).size)
    for stereo in mono + 1j * hiss, hiss + 1j * mono, mono - 1j * mono, 1j * mono:
        assert heard(stereo)["psnr"] > plain(mode)["psnr"] - 0.2


def test_two_channels_with_noise_of_their_own_are_worth_3_db():
    both = heard(sound(snr=0) - 0.3j * sound(snr=0, seed=1))
    assert both["snr"] == pytest.approx(plain(snr=0)["snr"] + 3, abs=0.6)


def test_an_fm_receivers_audio_may_be_on_either_channel(rng):
    audio = discriminated(Air(12, 0, dc=0)(chip(jscd.transmit(PICTURE, carrier="sync"))), 0.33)
    stereo = rng.normal(0, 1, audio.size) + 1j * audio
    assert jscd.receive(stereo, mode="fsk", sps=4, iq=False)[0].status["final"]


@pytest.mark.parametrize(("mode", "snr"), [("ssb", 0), ("ssb", 20), ("speaker", 2)])
@pytest.mark.parametrize("ppm", [-10000, -2000, 800, 5000, 10000])
def test_a_sound_card_may_be_one_per_cent_off(mode, snr, ppm):
    status = heard(signal.resample_poly(sound(mode, snr), 5000, 5000 + ppm // 200))
    assert status["psnr"] > plain(mode, snr)["psnr"] - 1
    assert status["clock_ppm"] == pytest.approx(ppm, abs=450)


@pytest.mark.parametrize("label", [8000, 22050, 48000])
def test_the_true_rate_is_named(label, caplog):
    wavfile.write("a.wav", label, sound())
    assert main(["rx", "a.wav"]) == 1 and f"one was found with --rate {RATE}" in caplog.text


def test_a_wav_with_no_header_gets_the_options_that_work(caplog):
    (32000 * sound()).astype("<i2").tofile("a.wav")
    assert main(["rx", "a.wav"]) == 2
    options = caplog.text.partition("a frame was found with ")[2].split()
    assert main(["rx", "a.wav", *options, "--enhance", "off"]) == 0 and is_as_good()


def test_silence_around_a_picture_is_no_dead_input(caplog):
    wavfile.write("a.wav", RATE, np.pad(sound(), 40 * RATE))
    assert main(["rx", "a.wav", "--enhance", "off"]) == 0 and not caplog.text
    wavfile.write("a.wav", RATE, np.zeros(40 * RATE, np.int16))
    assert main(["rx", "a.wav"]) == 1 and caplog.text.count("the input is dead") == 1


def test_sigmf_may_be_in_capitals():
    assert main(["tx", str(jscd.SAMPLE), "--max-size", "32", "-o", "A.SIGMF-META"]) == 0
    meta = json.loads(Path("A.SIGMF-META").read_text())
    meta["global"]["core:datatype"] = "CF32_LE"
    Path("A.SIGMF-META").write_text(json.dumps(meta))
    Path("a.Sigmf-Data.GZ").write_bytes(gzip.compress(Path("A.SIGMF-DATA").read_bytes(), 1))
    Path("A.SIGMF-DATA").unlink()
    assert main(["rx", "A.SIGMF-META"]) == 0


def test_a_ziq_whose_frame_never_ends_is_not_cut_short(caplog):
    import zstandard

    packer = zstandard.ZstdCompressor().compressobj()
    packed = packer.compress(bytes(range(200))) + packer.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK)
    Path("a.ziq").write_bytes(b"ZIQ_\1\x08" + (10**6).to_bytes(8, "little") + bytes(8) + packed)
    assert Recording("a.ziq").read_at_most(999).size == 100 and not caplog.text

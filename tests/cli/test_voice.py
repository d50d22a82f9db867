import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from benchmarks.sound import RATE, Sound
from scipy.io import wavfile

import jscd
from helpers import JSCD, refused, run, start, wait_for
from optional import needs

SHORT = "--seconds", 8


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch, picture_file):
    monkeypatch.chdir(tmp_path)


def quality(folder="out"):
    paths = list(Path(folder).glob("*.png"))
    return jscd.psnr(jscd.load_picture("sent.png"), jscd.load_picture(paths[0])) if paths else 0


def test_the_defaults_are_hybrid_in_36_seconds_of_16_bit_mono():
    assert not run(JSCD, "tx", "sent.png", "--audio", "--callsign", "n0call", "-o", "a.wav").stderr
    rate, sound = wavfile.read("a.wav")
    assert (rate, sound.dtype, sound.ndim) == (48000, np.int16, 1)
    assert 35 < sound.size / rate <= 36
    status = json.loads(run(JSCD, "rx", "a.wav", "-o", "out", "--json").stdout)
    assert (status["scheme"], status["callsign"], status["bandwidth"]) == ("hybrid", "N0CALL", 2500)
    assert quality() > 45


@pytest.mark.parametrize(("name", "rate"), [("a.wav", 44100), ("a.wav", 96000), ("a.flac", 16000)])
def test_stereo_needs_no_option_either(name, rate):
    run(JSCD, "tx", "sent.png", "--audio", *SHORT, "--rate", rate, "-o", "mono.wav")
    sound, _ = soundfile.read("mono.wav")
    soundfile.write(name, np.c_[0 * sound, sound], rate)
    assert "in 2.5 kHz" in run(JSCD, "rx", name, "-o", "out").stdout and quality() > 33


@pytest.mark.parametrize(
    ("sending", "hearing"), [("", ""), ("", "--audio"), ("--format mono16", "--audio --rate 8k")]
)
def test_pipes(sending, hearing):
    sender = f"{JSCD} tx sent.png --audio --scheme layered --seconds 8 --rate 8k {sending} -o -"
    done = run("sh", "-c", f"{sender} | {JSCD} rx - {hearing} -o out")
    assert "layered" in done.stdout and quality() > 29


def test_two_stations_recordings_add_up():
    run(JSCD, "tx", "sent.png", "--audio", *SHORT, "--rate", RATE, "-o", "a.wav")
    for seed, name in enumerate(["b.wav", "c.wav"]):
        wavfile.write(name, RATE, Sound(-1.5)(soundfile.read("a.wav")[0], seed))
    run(JSCD, "rx", "b.wav", "-o", "one", status=1)
    run(JSCD, "rx", "b.wav", "c.wav", "-o", "out")
    assert quality() > 25


def test_the_lead_in_is_loud_counts_in_the_time_and_may_be_lost():
    run(JSCD, "tx", "sent.png", "--audio", *SHORT, "--lead-in", 2, "-o", "a.wav")
    sound, rate = soundfile.read("a.wav")
    assert sound.size <= 8 * rate and sound[rate // 50 : rate // 10].std() > 0.8 * sound.std()
    soundfile.write("b.wav", sound[int(1.9 * rate) :], rate)
    assert json.loads(run(JSCD, "rx", "b.wav", "-o", "out", "--json").stdout)["analog"] > 0.95


@pytest.mark.parametrize(("side", "width"), [(400, 400), (2000, 90)])
def test_a_picture_too_large_is_still_sent_with_a_word(side, width, colour):
    jscd.save_picture("large.png", np.tile(colour, (8, 8, 1))[:side, :side])
    done = run(JSCD, "tx", "large.png", "--audio", "--seconds", 3, "-o", "a.wav")
    advice = "more --seconds" if width == side else "as with --max-size 90: --mode picks"
    assert advice in done.stderr and len(done.stderr.splitlines()) == 1
    assert f"{width}x{width}" in done.stdout
    assert f"{width}x{width}" in run(JSCD, "rx", "a.wav", "-o", "out").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--seconds 2", "2.69 seconds"),
        ("--scheme spiht", "complex symbols"),
        ("--rate 4k", "rate"),
        ("--lead-in -1", "lead-in"),
        ("--format cs8", "wav, mono16"),
        ("--framed", "--framed"),
        ("--sound-card default", "either"),
    ],
)
def test_mistakes(words, cause):
    assert cause in refused("tx", "sent.png", "--audio", "-o", "a.wav", *words.split())
    assert not Path("a.wav").exists()


def test_files_need_no_gnu_radio():
    script = "import sys; sys.modules['gnuradio'] = None; from jscd.cli import main; exit(main())"
    run(sys.executable, "-c", script, "tx", "sent.png", "--audio", *SHORT, "-o", "a.wav")
    run(sys.executable, "-c", script, "rx", "a.wav", "-o", "out")
    assert quality() > 33


@needs("linux")
def test_all_that_is_played_on_a_sound_card_is_heard_on_one(sound_cards):
    done = run(JSCD, "tx", "sent.png", *SHORT, "--sound-card", "speaker")
    assert not done.stderr and done.stdout.startswith("speaker: ")
    with start(JSCD, "rx", "--sound-card", "microphone", "-o", "out") as receiver:
        wait_for(lambda: receiver.poll() is not None or quality() > 33)
        receiver.send_signal(signal.SIGINT)
        said = b"".join(receiver.communicate(timeout=30))
    assert receiver.returncode == 0 and quality() > 33 and b"error" not in said


@pytest.mark.parametrize("verb", ["tx sent.png", "rx -o out"])
def test_a_missing_sound_card_gets_one_line(verb, sound_cards):
    done = run(JSCD, *verb.split(), "--sound-card", "other", status=2)
    (line,) = (done.stdout + done.stderr).splitlines()
    assert "the sound card other cannot be opened: No such file" in line


@needs("linux")
def test_a_signal_stops_a_sound_card_at_once(sound_cards):
    words = "tx", "sent.png", "--repeat", 0, "--sound-card", "nowhere"
    with start(JSCD, *words, stderr=subprocess.STDOUT) as sender:
        assert sender.stdout.readline().startswith(b"nowhere: ")
        sender.send_signal(signal.SIGINT)
        assert b"error" not in sender.communicate(timeout=30)[0] and sender.returncode == 0

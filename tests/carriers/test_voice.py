import dataclasses

import numpy as np
import pytest
from benchmarks.sound import RATE, Sound, babble, over_fm, soft_through
from benchmarks.voice_limits import SCENES, share_kept
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import jscd
from carriers.hearing import Waveform
from jscd.arrays import to_values
from jscd.carriers.sound import grid
from jscd.carriers.voice import frames
from jscd.carriers.voice.carrier import VoiceCarrier

_PASS = Waveform(VoiceCarrier, frames.GRID)
SENT, audio, pieces_of, places = _PASS.sent, _PASS.audio, _PASS.pieces_of, _PASS.places
# A room's echo is noise to it, a crash takes two symbols, and a loss the rest of its frame.
LEAST = {"at -6 dB": 0.6, "apart, at 0 dB": 0.8, "room": 0.6, "crashes": 0.75, "lost": 0.75}


@pytest.mark.parametrize("name", SCENES)
def test_most_of_the_capacity_is_kept(name):
    least = next((share for word, share in LEAST.items() if word in name), 0.85)
    assert least < share_kept(SCENES[name], 10, seed=9) < 1.05


@pytest.mark.parametrize("path", [None, "poor"])
@pytest.mark.parametrize("snr", [0, 15])
def test_the_soft_values_are_as_sure_as_they_should_be(snr, path):
    soft = soft_through(Sound(snr, path=path), SENT)
    variances = 1 / (1 + soft.known_precision)
    errors = (to_values(SENT) - soft.evidence / 2 * variances) ** 2 / variances
    assert errors.mean() == pytest.approx(1, abs=0.15)


def test_the_status_tells_the_snr_and_the_mistuning():
    for mirrored in False, True:
        for piece in pieces_of(Sound(7, -90, drift=0, mirrored=mirrored)(audio())):
            assert piece.signal["snr"] == pytest.approx(7, abs=0.9)
            assert piece.signal["offset_hz"] == pytest.approx(-90, abs=1)
            assert piece.signal["swapped"] == mirrored


@pytest.mark.parametrize("rate", [6000, 8000, 11025, 44100, 192000])
def test_the_sound_keeps_to_its_band_its_peak_and_its_time(rate):
    sound, carrier = audio(rate), VoiceCarrier(rate=rate)
    hertz, powers = signal.welch(sound, rate, nperseg=rate // 4)
    assert powers[abs(hertz - 1500) <= 1200].sum() > 0.995 * powers.sum()
    envelope = np.abs(signal.hilbert(sound)) ** 2
    assert np.quantile(envelope, 0.9999) < 10**0.7 * envelope.mean() and abs(sound).max() < 0.91
    seconds = carrier.air_symbols(SENT.size) / carrier.symbol_rate
    assert seconds - 0.03 < sound.size / rate <= seconds
    assert places(pieces_of(sound, rate=rate)) == [0, 1, 2]


@given(st.integers(5040, 10**6))
def test_what_fits_the_room_fits_the_air_time(allowed):
    carrier = VoiceCarrier()
    room = carrier.room(allowed)
    assert carrier.air_symbols(room) <= allowed < carrier.air_symbols(room + 1)


@settings(max_examples=8)
@given(st.lists(st.integers(0, 60000), max_size=6), st.booleans())
def test_cuts_and_pauses_make_no_difference(cuts, pausing):
    heard = Sound(10)(audio())
    ours, whole = pieces_of(*np.split(heard, sorted(cuts)), pausing=pausing), pieces_of(heard)
    assert places(ours) == places(whole) == [0, 1, 2]
    assert all(
        np.corrcoef(a.soft.evidence, b.soft.evidence)[0, 1] > 0.99
        for a, b in zip(ours, whole, strict=True)
    )


def test_a_pause_gives_the_last_frame():
    listener = VoiceCarrier(rate=RATE).listener()
    assert places(listener.feed(audio()) + listener.idle()) == [0, 1, 2]


@pytest.mark.parametrize("seconds", [0.2, 0.9, 2.3, 3.1, 4.9])
def test_it_tunes_in_at_any_time(seconds):
    whole = [n for n in range(3) if 0.288 + 2.376 * n >= seconds]
    found = places(pieces_of(Sound(5)(audio()[int(seconds * RATE) :])))
    assert found[-len(whole) :] == whole


def test_noise_speech_and_nonsense_give_nothing(rng):
    nonsense = np.resize(np.array([np.nan, np.inf, 3e38, -1e-40, 0, 1], np.float32), 9 * RATE)
    hum = signal.square(2 * np.pi * 125 / 3 * np.arange(9 * RATE) / RATE)
    assert not pieces_of(babble(40, rng), rng.normal(size=40 * RATE), nonsense, hum)


def test_a_newer_format_is_named_once(monkeypatch, caplog):
    with monkeypatch.context() as patch:
        patch.setattr(grid, "_VERSION", 2)
        newer = np.concatenate(list(VoiceCarrier(rate=RATE).send(SENT)))
    assert not pieces_of(newer)
    assert [r.message for r in caplog.records] == ["voice format 2 needs a newer gr-jscd"]


def heard(picture, sound):
    (reception,) = jscd.receive(sound, carrier="voice", rate=RATE)
    return jscd.psnr(picture, reception.picture)


def test_the_picture_gains_from_every_decibel_and_every_pass(colour):
    sound = jscd.transmit(colour, carrier="voice", rate=RATE, seconds=12)
    qualities = [heard(colour, Sound(snr)(sound)) for snr in (0.5, 5, 10, 20)]
    assert qualities[0] > 24 and all(np.diff(qualities) > 1)
    twice = heard(colour, Sound(7, drift=0)(np.tile(sound, 2)))
    assert twice == pytest.approx(qualities[2], abs=0.4)
    assert heard(colour, over_fm(12, sound)) > qualities[2]


def test_passes_under_the_floor_add_up_to_a_picture(colour):
    sound, weak = jscd.transmit(colour, carrier="voice", rate=RATE, seconds=12), Sound(-3, drift=0)
    assert not jscd.receive(weak(sound), carrier="voice", rate=RATE)
    assert heard(colour, weak(np.tile(sound, 3))) > 24


def test_layered_arrives_whole_at_its_design_snr_among_all_the_troubles(colour):
    sound = jscd.transmit(colour, "layered", carrier="voice", rate=RATE, seconds=12, design_snr=9)
    troubles = Sound(20, path="poor", mirrored=True, slope_db=-8, tone=1, crashes=0.5, clip=2.5)
    for path in Sound(9), dataclasses.replace(troubles, agc_seconds=0.3):
        assert heard(colour, path(sound)) == heard(colour, sound) > 29


def test_it_has_no_symbol_rate_to_set():
    with pytest.raises(jscd.InputError, match="not an option of the voice carrier"):
        jscd.Transmitter(carrier="voice", symbol_rate=1875)

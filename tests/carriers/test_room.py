import numpy as np
import pytest
from benchmarks.air import noise
from benchmarks.rooms import SCENES, bits_a_second, room
from benchmarks.sound import RATE, babble, soft_through
from scipy import signal

from carriers.hearing import Waveform
from jscd.arrays import to_values
from jscd.carriers.any_listener import AnyListener
from jscd.carriers.room import acquisition
from jscd.carriers.room.carrier import RoomCarrier
from jscd.carriers.room.frames import GRID, HERTZ, OFDM, SYMBOLS
from jscd.carriers.voice.carrier import VoiceCarrier

_PASS = Waveform(RoomCarrier, GRID)
SENT, audio, pieces_of, places = _PASS.sent, _PASS.audio, _PASS.pieces_of, _PASS.places
ECHO = room(20, reverberation_db=4)


@pytest.mark.parametrize("snr", [0, 10])
def test_in_white_noise_it_is_near_the_capacity_of_its_cells(snr):
    capacity = (
        GRID.room / 2 / (SYMBOLS * OFDM.seconds) * np.log2(1 + 10 ** (snr / 10) * 2500 / 2195)
    )
    assert 0.8 < bits_a_second("room", room(snr), 12, 1) / capacity < 1


@pytest.mark.parametrize("name", [name for name in SCENES if "loud" in name or "7 dB" in name])
def test_every_room_leaves_twice_what_the_speaker_modes_floor_needs(name):
    assert bits_a_second("room", SCENES[name], 9, 2) > 2 * 1000


@pytest.mark.parametrize("sound", [room(0), room(20), ECHO])
def test_the_soft_values_are_as_sure_as_they_should_be(sound):
    soft = soft_through(sound, SENT, name="room")
    variances = 1 / (1 + soft.known_precision)
    errors = (to_values(SENT) - soft.evidence / 2 * variances) ** 2 / variances
    assert errors.mean() == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("ppm", [-1000, 0, 340])
def test_it_measures_the_clocks(ppm):
    pieces = pieces_of(room(10, reverberation_db=0, clock_ppm=ppm)(audio()))
    assert places(pieces) == [0, 1, 2]
    assert all(abs(piece.signal["clock_ppm"] - ppm) <= 20 for piece in pieces)


def test_the_cells_are_those_of_a_direct_transform_at_the_senders_pitch(rng):
    samples, clock = noise((SYMBOLS + 2) * OFDM.length, rng), 1.2e-3
    times = OFDM.length * (1 + SYMBOLS // 2) + np.arange(OFDM.size)
    direct = (
        np.exp(-2j * np.pi * np.outer(HERTZ * (1 + clock) - 1500, times) / 4000) @ samples[times]
    )
    ours = acquisition.cells_of(samples, OFDM.length, clock)[SYMBOLS // 2]
    assert np.allclose(np.abs(ours), np.abs(direct), atol=0.02)


@pytest.mark.parametrize("rate", [6000, 44100])
def test_the_sound_keeps_to_its_band_and_its_time(rate):
    sound, carrier = audio(rate), RoomCarrier(rate=rate)
    hertz, powers = signal.welch(sound, rate, nperseg=rate // 4)
    assert powers[abs(hertz - 1500) <= 1200].sum() > 0.995 * powers.sum()
    seconds = carrier.air_symbols(SENT.size) / carrier.symbol_rate
    assert seconds - 0.01 < sound.size / rate <= seconds and abs(sound).max() < 0.91
    assert places(pieces_of(sound, rate=rate)) == [0, 1, 2]


def test_cuts_pauses_and_a_late_start_lose_no_whole_frame():
    heard = ECHO(audio())
    assert places(pieces_of(*np.split(heard, [999, 30000, 30001, 52000]), pausing=True)) == [
        0,
        1,
        2,
    ]
    assert places(pieces_of(ECHO(audio()[int(1.9 * RATE) :])))[-2:] == [1, 2]
    listener = RoomCarrier(rate=RATE).listener()
    assert places(listener.feed(audio()) + listener.idle()) == [0, 1, 2]


def test_noise_speech_nonsense_and_the_voice_waveform_give_nothing(rng):
    from jscd.carriers.voice.carrier import VoiceCarrier

    nonsense = np.resize(np.array([np.nan, np.inf, 3e38, -1e-40, 0, 1], np.float32), 9 * RATE)
    hum = signal.square(2 * np.pi * 125 / 3 * np.arange(9 * RATE) / RATE)
    other = np.concatenate(list(VoiceCarrier(rate=RATE).send(SENT)))
    assert not pieces_of(babble(30, rng), rng.normal(size=30 * RATE), nonsense, hum, other)


@pytest.mark.parametrize("parts", [1, 40])
@pytest.mark.parametrize("order", [(0, 1, 0), (1, 0, 1)])
def test_a_pass_is_found_right_after_one_of_the_other_waveform(order, parts):
    carriers = [kind(rate=RATE, lead_in=0) for kind in (VoiceCarrier, RoomCarrier)]
    passes = [carriers[n].send(SENT[: carriers[n].GRID.room - 9]) for n in order]
    sound, listener = (
        np.concatenate([part for each in passes for part in each]),
        AnyListener(carriers),
    )
    pieces = [piece for part in np.array_split(sound, parts) for piece in listener.feed(part)]
    assert [piece.offset > 0 for piece in pieces + listener.finish()] == [False, True] * 3

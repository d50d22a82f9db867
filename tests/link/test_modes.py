import dataclasses
import functools
from datetime import datetime, timezone

import numpy as np
import pytest
from benchmarks.air import noise
from benchmarks.rooms import room
from benchmarks.sound import RATE, Sound, over_fm, peak_db
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import jscd
from helpers import SCHEMES_OF_BITS
from jscd.carriers.registry import CARRIERS
from jscd.labels import Label, Labeller
from jscd.link import practice
from jscd.modes import MODES

PICTURE = jscd.load_picture(jscd.SAMPLE, 160)
TINY = PICTURE[::4, ::4]
LABEL = {"callsign": "N0CALL/P", "caption": "<b>Größe</b> 31 km ☂ " + "x" * 95, "number": 7}


@functools.cache
def sound_of(mode, seconds=36):
    return jscd.transmit(PICTURE, mode=mode, rate=RATE, seconds=seconds, callsign="N0CALL")


def quality(sound, **options):
    heard = jscd.receive(sound, **{"mode": "ssb", "rate": RATE, "enhance": "off"} | options)
    return jscd.psnr(PICTURE, heard[0].picture if heard else None)


def test_ssb_has_low_peaks_and_gives_a_picture_at_a_peak_snr_of_1_5_db():
    sound = sound_of("ssb")
    hertz, powers = signal.welch(sound, RATE, nperseg=2000)
    assert powers[abs(hertz - 1500) <= 1200].sum() > 0.995 * powers.sum()
    assert 3.6 < peak_db(sound) < 4 and quality(Sound(1.5 - peak_db(sound))(sound)) > 26


@pytest.mark.parametrize("start", [0, 6.2, 13.3, 21.9])
def test_any_14_seconds_of_ssb_give_a_picture(start):
    assert quality(Sound(10)(sound_of("ssb")[int(start * RATE) :][: 14 * RATE])) > 26


def test_paths_4_ms_apart_cost_little_more_than_paths_2_ms_apart():
    sound = sound_of("ssb", 18)
    poor, disturbed = (quality(Sound(10, path=path)(sound)) for path in ("poor", "disturbed"))
    assert disturbed > poor - 0.8 > 27


def test_sdr_gives_a_picture_at_an_es_n0_of_minus_4_db():
    heard = practice.through_noise(PICTURE, jscd.Transmitter(mode="sdr"), -4, 0, {"enhance": "off"})
    assert heard.status["psnr"] > 26


def test_any_20_of_loras_64_packets_give_a_picture(colour, rng):
    packets = list(jscd.pack(colour, mode="lora"))
    for kept in range(44, 64), *(rng.permutation(64)[:20] for _ in range(3)):
        (heard,) = jscd.unpack([packets[number] for number in kept], enhance="off")
        assert len(packets) == 64 and jscd.psnr(colour, heard.picture) > jscd.psnr(colour, None) + 6


def test_one_receiver_tells_the_modes_of_sound_apart():
    paths = {
        "speaker": room(20, reverberation_db=7),
        "ssb": Sound(8),
        "fm": functools.partial(over_fm, 9),
    }
    pictures = [PICTURE, PICTURE[::-1], PICTURE[:, ::-1]]
    sounds = (
        path(jscd.transmit(picture, mode=mode, rate=RATE, seconds=9, caption=mode))
        for (mode, path), picture in zip(paths.items(), pictures, strict=True)
    )
    heard = jscd.receive(np.concatenate(list(sounds)), mode="fm", rate=RATE)
    assert [each.status["caption"] for each in heard] == list(paths)
    assert all(jscd.psnr(a, b.picture) > 22 for a, b in zip(pictures, heard, strict=True))


@pytest.mark.parametrize(
    ("carrier", "rate", "dial", "error"),
    [
        ("usb", 48e3, 9e3, 120),
        ("lsb", 250e3, -41e3, -90),
        ("nbfm", 240e3, 41e3, 8e3),
        ("nbfm", 24e3, 0, 0),
    ],
)
def test_an_sdr_hears_a_voice_radio(carrier, rate, dial, error, rng):
    """The radios here are written apart from the carriers' own."""
    fast = signal.hilbert(signal.resample_poly(sound_of("fm", 6), int(rate), RATE))
    deviation = np.cumsum(3000 / rate * fast.real / np.abs(fast.real).max())
    on_air = {"usb": fast, "lsb": fast.conj(), "nbfm": np.exp(2j * np.pi * deviation)}[carrier]
    on_air = (
        on_air / on_air.std() * np.exp(2j * np.pi * (dial + error) / rate * np.arange(fast.size))
    )
    heard = (on_air + noise(fast.size, rng) * (rate / 2500 / 100) ** 0.5).astype(np.complex64)
    (got,) = jscd.receive(heard, carrier=carrier, rate=rate, offset=dial, enhance="off")
    assert jscd.psnr(PICTURE, got.picture) > quality(Sound(12)(sound_of("fm", 6))) > 22
    assert got.status["offset_hz"] == pytest.approx(
        dial + error, abs=700 if carrier == "nbfm" else 3
    )


@pytest.mark.parametrize("name", [name for name in MODES if name != "fsk"])
def test_a_mode_scales_only_a_large_picture_down(name, colour):
    short = {"symbols": 6000} if MODES[name].carrier else {"packets": 5, "floor_loss": 0.2}
    short["callsign"] = "N0CALL"
    for picture, is_large in (TINY, False), (np.tile(colour, (2, 3, 1)), True):
        if MODES[name].carrier:
            limit = jscd.Transmitter(mode=name, **short).most_pixels
            (got,) = jscd.receive(
                jscd.transmit(picture, mode=name, **short), mode=name, enhance="off"
            )
        else:
            limit = jscd.Packer(mode=name, **short).most_pixels
            (got,) = jscd.unpack(jscd.pack(picture, mode=name, **short), mode=name, enhance="off")
        width, height = got.status["width"], got.status["height"]
        assert got.status["number"] == 1 and abs(width / height - 1 - is_large / 2) < 0.02
        assert 0.95 < width * height / limit <= 1.01 if is_large else width == len(TINY)


def test_any_option_overrides_a_mode():
    ours = jscd.transmit(TINY, mode="ssb", seconds=6, rate=RATE, peak=5, design_snr=9, number=0)
    plain = jscd.transmit(TINY, carrier="voice", seconds=6, rate=RATE, peak=5, design_snr=9)
    assert np.array_equal(ours, plain)
    assert {len(packet) for packet in jscd.pack(TINY, mode="lora")} == {223}
    assert {len(packet) for packet in jscd.pack(TINY, mode="lora", packet_bytes=99)} == {99}


def test_a_mode_of_ones_own_is_registered(monkeypatch):
    monkeypatch.setitem(MODES, "mine", None)
    del MODES["mine"]
    jscd.register(jscd.Mode("mine", "a slow SDR", "single", {"sps": 3, "scheme": "vq"}))
    (got,) = jscd.receive(jscd.transmit(TINY, mode="mine"), mode="mine")
    assert (got.status["scheme"], got.status["number"]) == ("vq", 1)
    with pytest.raises(jscd.InputError, match="carrier must be"):
        jscd.register(dataclasses.replace(MODES["mine"], name="other", carrier="smoke"))


def has_label_and_time(status):
    age = datetime.now(timezone.utc) - datetime.fromisoformat(status["time"].replace("Z", "+00:00"))
    return LABEL.items() <= status.items() and abs(age.total_seconds()) < 300


@pytest.mark.parametrize("carrier", [n for n, kind in CARRIERS.items() if not kind.SENT_BY])
def test_the_label_and_the_time_come_on_every_carrier(carrier):
    (got,) = jscd.receive(
        jscd.transmit(TINY, carrier=carrier, symbols=21000, **LABEL), carrier=carrier
    )
    assert has_label_and_time(got.status)


def test_they_come_in_packets_too():
    (got,) = jscd.unpack(list(jscd.pack(TINY, mode="lora", **LABEL))[::2])
    assert has_label_and_time(got.status)


@pytest.mark.parametrize("scheme", [*SCHEMES_OF_BITS, "hybrid"])
def test_a_label_counts_in_the_budget(scheme):
    labelled = jscd.encode(PICTURE[:32, :32], scheme, symbols=130_000, **LABEL)
    assert labelled.size <= 130_000
    assert LABEL.items() <= jscd.decode(labelled).status.items()
    if scheme in ("layered", "spiht", "hybrid"):
        assert jscd.encode(PICTURE, scheme, symbols=20000, **LABEL).size <= 20000


@given(st.binary(max_size=40))
def test_whatever_bytes_are_heard_a_caption_is_one_line_of_text(content):
    label, rest = Label.from_extras(bytes([1, 2, len(content)]) + content + b"rest")
    assert (label.number, rest) == (258, b"rest") and len(label.caption.splitlines()) <= 1
    assert "\x1b" not in label.caption


@pytest.mark.parametrize("caption", ["x" * 121, "é" * 61, "two\nlines", "\udcff", 5])
def test_a_caption_that_cannot_travel_is_refused(caption):
    with pytest.raises(jscd.InputError, match="a caption is"):
        jscd.Sender(caption=caption)


def test_a_picture_keeps_its_number_and_the_numbers_wrap():
    labeller = Labeller({"number": 65534})
    assert [labeller(TINY + n).number for n in (0, 1, 0, 2, 1)] == [65534, 65535, 65534, 1, 65535]


@pytest.mark.parametrize(
    ("settings", "floor"),
    [({"mode": "ssb", "rate": RATE}, -3.5), ({"mode": "fm", "rate": RATE, "floor_snr": 6}, 6)],
)
def test_until_a_picture_comes_it_says_who_is_heard_and_what_is_missing(settings, floor):
    sound = jscd.transmit(PICTURE, callsign="N0CALL", seconds=20, **settings)
    errors, seen = [], []
    station = jscd.Station(mode="ssb", rate=RATE, on_error=errors.append)
    for part in np.array_split(Sound(floor - 1.7)(sound), 20):
        assert not station.feed(part)
        seen += station.waiting()
    assert not station.finish()
    shares = [status["gathered"] for status in seen if "gathered" in status]
    assert shares == sorted(shares) and shares[0] < 0.55 and 0.6 < shares[-1] < 0.9
    assert seen[-1]["callsign"] == "N0CALL" and seen[-1]["floor"] == pytest.approx(floor, abs=0.7)
    assert seen[-1]["snr"] == pytest.approx(floor - 1.7, abs=0.7)
    assert all(words in str(errors[-1]) for words in ("N0CALL", "SNR", "its floor is about"))

"""Sync frames from any sender of two tones, and the ways in which modems store them."""

import numpy as np
import pytest
from benchmarks.air import Air, carried, chip, discriminated, noise, soft_of
from benchmarks.fsk_limits import bits_carried

import jscd
from jscd.carriers.fsk.carrier import FskAudio, FskCarrier
from jscd.carriers.fsk.search import likely_tunings
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.carriers.sync.readings import modem_symbols
from jscd.channels import information

SENT = np.random.default_rng(0).choice([-1.0, 1], 20_000)
TONES = np.concatenate(list(SyncCarrier().send(SENT)))
AT_0_DB = information("awgn", 0)[0]


def pieces_of(samples, parts=1, kind=FskCarrier, **options):
    listener = kind(**options).listener()
    pieces = [piece for part in np.array_split(samples, parts) for piece in listener.feed(part)]
    return pieces + listener.finish()


@pytest.mark.parametrize(
    ("name", "index", "bt", "snr"),
    [
        ("fsk", 0.5, 0.5, 4),
        ("fsk", -0.7, 1, 3),
        ("fsk", 1, None, 4.2),
        ("fsk", 1.37, 0.5, 4),
        ("fsk", 2, None, 4.7),
        ("fsk-audio", 0.5, 0.5, 6.7),
    ],
)
def test_it_carries_as_much_as_bpsk_at_0_db(name, index, bt, snr):
    assert bits_carried(name, Air(snr), index, bt, seed=20, values=20_000) > AT_0_DB


@pytest.mark.parametrize(
    "air",
    [
        Air(7, drift=9.4e-6),
        Air(7, clock_ppm=500),
        Air(7, bursts=0.05, impulses=0.01),
        Air(7, losses=5e-5),
        Air(7, 5, sps=24, neighbours=((2.5, 10), (-3, 10), (-8, 3))),
        Air(7, carrier=0.5, offset=-3, sps=12),
    ],
)
def test_it_copes_with_a_real_band(air):
    assert bits_carried("fsk", air, 1, None, seed=20) > AT_0_DB


@pytest.mark.parametrize("index", [0.5, 0.83, 1, 2])
def test_it_finds_the_index_and_the_offset_however_the_samples_are_cut(index):
    samples = Air(8, -1.7, 0, sps=8)(chip(TONES, index, None))
    whole, cut = (pieces_of(samples, parts, sps=8) for parts in (1, 97))
    assert whole[1].signal["index"] == pytest.approx(index, abs=0.03)
    assert whole[1].signal["offset_hz"] == pytest.approx(-1.7 * 9600, abs=60)
    for one, other in zip(whole, cut, strict=True):
        assert np.array_equal(one.soft.evidence, other.soft.evidence) and one.signal == other.signal


@pytest.mark.parametrize("seed", range(4))
def test_a_burst_does_not_hide_the_tones_from_the_search(seed):
    samples = Air(8, 0.3, lead=0, bursts=0.1)(chip(TONES[:4608], 0.7), seed)
    assert likely_tunings(samples, 4)[0] == pytest.approx((-0.05, 0.65), abs=0.15)


@pytest.mark.parametrize("offset", [0.55, 0.72, 0.78, 0.84])
def test_it_leaves_a_tuning_that_fits_one_tone_of_the_next_sender(offset):
    before = Air(8, 0, 0)(chip(TONES[:9000], 0.7), 1)
    after = Air(8, offset, 0, lead=300)(chip(TONES, 0.7), 2)
    pieces = pieces_of(np.concatenate([before, after]))[-len(pieces_of(after)) :]
    assert min(piece.signal["snr"] for piece in pieces) > 1


@pytest.mark.parametrize("snr", [2, 6])
def test_its_soft_values_are_as_sure_as_they_should_be(snr):
    llrs = soft_of(FskCarrier(), Air(snr)(chip(TONES, 1)), SENT.size).evidence
    assert carried(SENT, llrs) > max(carried(SENT, scale * llrs) for scale in (0.6, 1.5))


def test_an_offset_chooses_between_two_senders():
    other = np.concatenate(list(SyncCarrier().send(-SENT)))
    both = Air(15, -2, sps=12)(chip(TONES, 1)) + Air(15, 2, sps=12)(chip(other, 1), 1)
    for offset, sign in (-2.3, 1), (2.3, -1):
        llrs = soft_of(FskCarrier(sps=12, offset=offset * 9600), both, SENT.size).evidence
        assert carried(sign * SENT, llrs) > 0.95


def test_a_pause_gives_the_last_frame_and_loses_nothing():
    samples, listener, pieces = chip(np.tile(TONES, 2), 1), FskCarrier().listener(), []
    for part in np.split(samples, [5000, 30000, 4 * TONES.size + 300]):
        pieces += listener.feed(part) + listener.idle()
    assert np.array_equal(
        np.sign(np.concatenate([p.soft.evidence for p in pieces])), np.tile(SENT, 2)
    )


def test_noise_silence_and_other_peoples_fsk_give_no_frame(rng):
    others = [Air(15)(chip(rng.choice([-1, 1], 20_000), index)) for index in (0.5, 1)]
    samples = np.concatenate([*others, noise(100_000, rng), np.zeros(50_000), np.full(999, np.nan)])
    assert not pieces_of(samples) and not pieces_of(samples.real, kind=FskAudio, sps=4)


def test_the_type_of_the_samples_tells_i_and_q_from_audio(grey):
    bits = jscd.transmit(grey, carrier="sync", symbols=20000)
    samples = Air(9, 0.02, dc=0)(chip(bits))
    for heard in samples, discriminated(samples, 0.33):
        (reception,) = jscd.receive(heard, mode="fsk", sps=4, enhance="off")
        assert reception.status["final"]
    with pytest.raises(jscd.InputError, match="fsk only receives"):
        jscd.transmit(grey, mode="fsk")


NOISY = np.append(np.zeros(9001), TONES) + np.random.default_rng(1).normal(
    0, 0.6, 9001 + TONES.size
)
STORED = {
    "floats": NOISY.astype("<f4"),
    "signed": (30 * NOISY).clip(-128, 127).astype(np.int8),
    "unsigned": (128 + 30 * NOISY).clip(0, 255).astype(np.uint8),
    "a byte for each bit": (NOISY > 0).astype(np.uint8),
    "text": (ord("0") + (NOISY > 0)).astype(np.uint8),
    "highest first": np.packbits(NOISY > 0),
    "lowest first": np.packbits(NOISY > 0, bitorder="little"),
}


@pytest.mark.parametrize("name", STORED)
@pytest.mark.parametrize(("is_packed", "chunk"), [(True, 10**6), (False, 1001)])
def test_it_finds_out_how_a_modem_stores_its_symbols(name, is_packed, chunk):
    content = STORED[name].tobytes()
    chunks = (content[at : at + chunk] for at in range(0, len(content), chunk))
    values = np.concatenate(list(modem_symbols(chunks, is_packed)))
    is_soft = name in ("floats", "signed", "unsigned")
    best = (
        information("awgn", 10 * np.log10(1 / 0.72))[0] if is_soft else 0.723
    )  # 1 - h(Q(1 / 0.6))
    assert carried(SENT, soft_of(SyncCarrier(), values, SENT.size).evidence) == pytest.approx(
        best, abs=0.03
    )

"""Frames with sync words, through whatever a binary modem does to them."""

import numpy as np
import pytest
from benchmarks.air import carried
from hypothesis import given
from hypothesis import strategies as st

import jscd
from jscd.carriers.registry import CARRIERS
from jscd.carriers.sync import frames
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.channels import information

SENT = (2 * np.random.default_rng(0).integers(0, 2, 40_000) - 1).astype(np.float32)
FRAMED = np.concatenate(list(SyncCarrier().send(SENT)))
# What is done to the soft values, and the least share of their information that must be kept.
FAULTS = {
    "none": (lambda y, rng: y, 0.98),
    "lost symbols": (lambda y, rng: np.delete(y, rng.integers(0, y.size, 20)), 0.93),
    "doubled symbols": (lambda y, rng: np.insert(y, rng.integers(0, y.size, 20), 1), 0.93),
    "changes of sign": (lambda y, rng: y * (-1) ** (np.arange(y.size) // 2500), 0.93),
    "a late start": (lambda y, rng: y[3000:], 0.9),
    "a gap": (lambda y, rng: np.delete(y, slice(20000, 21234)), 0.92),
    "noise for a fifth": (
        lambda y, rng: np.where(np.arange(y.size) // 3000 % 5 == 2, rng.normal(0, 2, y.size), y),
        0.73,
    ),
    "wild values": (
        lambda y, rng: np.where(rng.random(y.size) < 0.01, [np.nan, 3e38, -1e9][y.size % 3], y),
        0.93,
    ),
    "hard decisions as 0 and 1": (lambda y, rng: (y > 0) + 1.0, 0.68),
}


def llrs_of(values, parts=7):
    listener, llrs = SyncCarrier().listener(), np.zeros(SENT.size)
    pieces = [piece for part in np.array_split(values, parts) for piece in listener.feed(part)]
    for piece in pieces + listener.finish():
        llrs[piece.offset :][: piece.soft.size] += piece.soft.evidence
    return llrs


@pytest.mark.parametrize("snr", [-3, 5])
@pytest.mark.parametrize("fault", FAULTS)
def test_it_gives_true_llrs_whatever_the_scale(fault, snr, rng):
    damage, least = FAULTS[fault]
    heard = damage(FRAMED + rng.normal(0, (0.5 / 10 ** (snr / 10)) ** 0.5, FRAMED.size), rng)
    llrs = llrs_of(
        -0.01 * np.concatenate([rng.normal(size=5000), heard, rng.normal(size=777)]) + 0.004
    )
    at_each_scale = [carried(SENT, scale * llrs) for scale in (1, 0.6, 1.6)]
    assert at_each_scale[0] > max(least * information("awgn", snr)[0], max(at_each_scale) - 0.01)


def test_the_result_does_not_depend_on_how_values_are_cut(rng):
    heard = np.delete(FRAMED + rng.normal(0, 0.7, FRAMED.size), [999, 20_000])[1234:]
    assert np.array_equal(llrs_of(heard, 1), llrs_of(heard, 97))


@given(st.integers(0, 2_000_000))
def test_the_room_is_what_fits_and_the_overhead_is_about_a_tenth(symbols):
    room = frames.bits_carried(symbols)
    assert frames.air_symbols(room + 1) > symbols >= (room and frames.air_symbols(room))
    assert room > 0.885 * symbols or symbols < 30_000


@pytest.mark.parametrize("bits", [1, 1500, 8192, 8193])
def test_a_pass_of_any_length_is_whole_bytes_and_comes_when_the_input_is_idle(bits):
    framed = np.concatenate(list(SyncCarrier().send(SENT[:bits])))
    listener = SyncCarrier().listener()
    assert framed.size == frames.air_symbols(bits) and framed.size % 8 == 0
    for _ in range(2):
        pieces = listener.feed(framed) + listener.idle()
        assert np.array_equal(
            np.sign(np.concatenate([p.soft.evidence for p in pieces])), SENT[:bits]
        )
    assert not listener.idle() + listener.finish()


@pytest.mark.parametrize("bits", [FRAMED > 0, (FRAMED > 0).astype("u1"), FRAMED * np.float32(1e30)])
def test_it_takes_any_type_of_real_value(bits):
    assert np.array_equal(np.sign(llrs_of(bits)), SENT)


def test_long_runs_of_one_value_are_scrambled():
    framed = np.concatenate(list(SyncCarrier().send(np.ones(30_000, np.float32))))
    assert abs(framed.mean()) < 0.03 and np.diff(np.flatnonzero(np.diff(framed))).max() < 20


@pytest.mark.parametrize("scheme", ["layered", "spiht", "vq"])
def test_two_weak_passes_add_up(scheme, grey):
    sent = jscd.transmit(grey, scheme, carrier="sync", repeat=2)
    heard = jscd.Channel(snr=-2)(sent)
    once, twice = (
        jscd.receive(part, carrier="sync")[0] for part in (heard[: sent.size // 2], heard)
    )
    assert jscd.psnr(grey, twice.picture) > jscd.psnr(grey, once.picture) + 1


def test_noise_gives_nothing_and_a_newer_frame_is_named(rng, caplog, monkeypatch):
    assert not llrs_of(rng.normal(size=200_000)).any() and not caplog.messages
    with monkeypatch.context() as patch:
        patch.setattr(frames, "_VERSION", 2)
        newer = np.concatenate(list(SyncCarrier().send(SENT)))
    assert not llrs_of(newer).any()
    assert caplog.messages == ["sync frame format 2 needs a newer gr-jscd"]


def test_complex_symbols_are_refused():
    with pytest.raises(jscd.InputError, match="binary modem"):
        jscd.Transmitter("hybrid", carrier="sync")


@pytest.mark.parametrize("carrier", [n for n, kind in CARRIERS.items() if not kind.SENT_BY])
def test_every_carriers_figures_are_plain_python(carrier, grey):
    (received,) = jscd.receive(
        jscd.transmit(grey[:40, :40], carrier=carrier, symbols=9000), carrier=carrier
    )
    assert {type(value) for value in received.status.values()} <= {bool, int, float, str}

"""Coherent GMSK, from a chip that the tests imitate, from GNU Radio's and from our own."""

import numpy as np
import pytest
from benchmarks.air import Air, carried, chip, noise, soft_of
from benchmarks.fsk_limits import bits_carried
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import jscd
import optional
from helpers import connect, run_graph
from jscd.carriers.gmsk import tones
from jscd.carriers.gmsk.carrier import GmskCarrier
from jscd.carriers.single import frames
from jscd.channels import information

blocks = optional.module("gnuradio.blocks")
digital = optional.module("gnuradio.digital")

SENT = np.random.default_rng(0).choice([-1.0, 1], 30_000)
TONES = np.concatenate(list(tones.tones_of(SENT)))


def pieces_of(samples, parts=1, **options):
    listener = GmskCarrier(**options).listener()
    pieces = [piece for part in np.array_split(samples, parts) for piece in listener.feed(part)]
    return pieces + listener.finish()


def test_after_each_tone_the_phase_is_the_symbol_a_quarter_turn_on():
    frame = next(frames.modulate((SENT > 0).view(np.uint8), "bpsk", tones.FRAMING))
    phases = np.exp(0.5j * np.pi * TONES[: frame.size].astype(float).cumsum())
    assert np.allclose(phases, 1j ** (1 + np.arange(frame.size) % 4) * frame)


@given(cuts=st.lists(st.integers(0, 300), max_size=4), sps=st.sampled_from([2, 3.7, 25]))
def test_the_samples_do_not_depend_on_how_the_tones_are_cut(cuts, sps):
    modulator, parts = tones.Modulator(sps), np.split(TONES[:300], sorted(cuts))
    samples = np.concatenate([modulator.feed(part) for part in parts])
    assert np.allclose(samples, tones.Modulator(sps).feed(TONES[:300]), atol=1e-5)


def test_our_samples_are_a_chips_with_a_steady_envelope_and_a_narrow_spectrum():
    ours = np.concatenate(list(GmskCarrier(sps=8).send(SENT)))
    assert np.allclose(np.abs(ours), 0.95, atol=1e-5)
    assert abs(np.mean(ours[16:] * chip(TONES, sps=8)[:-16].conj())) > 0.949
    frequencies, powers = signal.welch(ours, 8, nperseg=1024, return_onesided=False, detrend=False)
    assert powers[np.abs(frequencies) < 0.53].sum() > 0.99 * powers.sum()


@pytest.mark.parametrize("snr", [-3, 2])
@pytest.mark.parametrize(
    ("index", "bt"), [(0.5, 0.5), (0.5, None), (-0.5, 0.3), (0.51, 0.5), (0.49, None)]
)
def test_it_loses_no_more_than_its_plan_counts(index, bt, snr):
    planned = information("awgn", snr + GmskCarrier().snr_shift(snr))[0]
    assert bits_carried("gmsk", Air(snr), index, bt, seed=20, values=60_000) > planned


@pytest.mark.parametrize(
    ("air", "index"),
    [
        (Air(-3), 0.51),
        (Air(20, 0, 0, 0, 0, losses=2e-4, lost_symbols=3), 0.5),
        (Air(20, losses=2e-4), 0.51),
        (Air(-2, losses=2e-4), 0.5),
        (Air(6, bursts=0.3), 0.5),
        (Air(6, bursts=0.3, burst_amplitude=1.5), 0.5),
        (Air(6, drift=9e-6, retuned_every=3472), 0.5),
    ],
)
def test_soft_values_are_no_surer_than_they_should_be(air, index):
    softs = [soft_of(GmskCarrier(), air(chip(TONES, index), seed), SENT.size) for seed in range(3)]
    agreement = np.concatenate([SENT * soft.evidence for soft in softs])
    # True LLRs carry the most information at their own scale.
    information = [carried(1, scale * agreement) for scale in (1, 0.8, 0.6, 0.4)]
    assert information[0] > max(*information, 0.15) - 0.01
    assert np.mean(agreement < -7) < 0.001


@pytest.mark.parametrize("index", [0.5, -0.5])
def test_it_reports_the_signal_whichever_tone_is_higher(index):
    figures = pieces_of(Air(4, -2.3, 0, 80, sps=8)(chip(TONES, index)), sps=8)[1].signal
    assert figures["offset_hz"] == pytest.approx(-2.3 * 9600, abs=2)
    assert figures["snr"] == pytest.approx(4, abs=0.4) and figures["swapped"] == (index < 0)
    assert figures["clock_ppm"] == pytest.approx(80, abs=10)


def test_it_tunes_in_at_any_time_however_the_samples_are_cut():
    samples = Air(0, lead=0)(chip(TONES))[4 * 5000 :]
    whole, cut = (pieces_of(samples, parts) for parts in (1, 211))
    assert [piece.offset // 7140 for piece in whole] == [0, 1, 2, 3, 4]
    assert all(
        np.array_equal(a.soft.evidence, b.soft.evidence) for a, b in zip(whole, cut, strict=True)
    )


def test_two_passes_are_worth_3_db(grey):
    sent = jscd.transmit(grey, mode="gmsk", symbols=30000, design_snr=0)
    (clean,) = jscd.receive(sent, mode="gmsk", enhance="off")
    for passes, is_whole in (1, False), (2, True):
        (heard,) = jscd.receive(Air(-2.8)(np.tile(sent, passes)), mode="gmsk", enhance="off")
        assert np.array_equal(heard.picture, clean.picture) == is_whole


def test_noise_and_other_peoples_fsk_give_no_frame(rng):
    others = [chip(rng.choice([-1, 1], 30_000), index) for index in (0.5, 1)]
    others += [chip(np.resize([1, -1], 30_000)), chip(np.ones(30_000)), noise(500_000, rng)]
    assert not pieces_of(np.concatenate([Air(15)(other) for other in others]))


def test_an_opening_sent_over_and_over_gives_no_frame():
    assert not pieces_of(Air(15)(chip(np.tile(TONES[: frames.OPENING], 100))))


def test_a_frame_of_a_later_version_is_named(caplog):
    newer = tones.FRAMING.known(frames.FrameHeader(1, 7, 20000, 0, version=2))
    assert not pieces_of(Air(10)(chip(tones.precoded(np.where(newer == 0, SENT[:8064], newer)))))
    assert caplog.messages == ["GMSK frame format 2 needs a newer gr-jscd"]


def test_gnu_radios_gmsk_mod_sends_the_fifos_bytes(grey):
    plan = {"symbols": 30000, "design_snr": 0, "callsign": "N0CALL"}
    parts = list(jscd.fifo_bytes(grey, 48, **plan))
    assert {len(part) for part in parts[:-1]} == {48} and 8 * sum(map(len, parts)) <= 30000
    sink, source = blocks.vector_sink_c(), blocks.vector_source_b(list(b"".join(parts)))
    run_graph(connect(source, digital.gmsk_mod(4, bt=0.35), sink))
    (heard,) = jscd.receive(Air(0.3)(np.array(sink.data())), mode="gmsk")
    (clean,) = jscd.receive(jscd.transmit(grey, mode="gmsk", **plan), mode="gmsk")
    assert np.array_equal(heard.picture, clean.picture) and heard.status["callsign"] == "N0CALL"

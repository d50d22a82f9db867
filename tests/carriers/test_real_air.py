"""What a real band and a real radio do to a signal."""

import dataclasses

import numpy as np
import pytest
from benchmarks.air import Air, baseband, carried, llrs_through, noise
from benchmarks.modem_limits import SCENES, share_kept

import jscd
from jscd.carriers.level import LevelMeter
from jscd.carriers.single.carrier import SingleCarrier

SENT = 2.0 * np.random.default_rng(0).integers(0, 2, 60_000) - 1


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "gmsk"])
@pytest.mark.parametrize(
    ("scene", "least"),
    [
        ("6.5 symbol rates off centre, at -6 dB", 0.85),
        ("Low orbit overhead, 2.4 GHz at 9,600 Bd", 0.97),
        ("The same at -4 dB", 0.9),
        ("Low orbit at 437 MHz and 9,600 Bd, retuned once a second", 0.85),
        ("A neighbour 40 dB up, 1.5 symbol rates away", 0.95),
        ("Bursts 30 dB up, 10% of the time", 0.8),
        ("Impulses 50 dB up, one in 100 symbols", 0.97),
        ("Up to 300 symbols lost, once in 20,000", 0.85),
    ],
)
def test_most_of_the_information_gets_through(scene, least, modulation):
    assert (
        np.mean([share_kept(SCENES[scene], modulation, 65536, seed) for seed in (20, 21)]) > least
    )


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize(("doppler", "least"), [(5e-5, 0.99), (1e-3, 0.98), (2e-3, 0.92)])
def test_a_fade_is_not_taken_for_a_break(doppler, least, modulation):
    air = Air(25, doppler=doppler)
    kept = [carried(SENT, llrs_through(air, SENT, modulation, seed)) for seed in range(3)]
    assert np.mean(kept) > least


@pytest.mark.parametrize("snr", [10, 25, 40, 100])
@pytest.mark.parametrize("symbols", [2500, 4096])
def test_a_strong_signal_that_fills_part_of_a_frame_is_no_burst(symbols, snr):
    samples = Air(snr, lead=0)(np.pad(baseband(SENT)[: 4 * symbols], (0, 80_000)))
    listener = SingleCarrier().listener()
    first = (listener.feed(samples) + listener.finish())[0]
    assert np.mean(np.sign(first.soft.evidence[:1200]) == SENT[:1200]) > 0.99


@pytest.mark.parametrize("symbols", [10500, 11500, 12500, 13000])
@pytest.mark.parametrize("noise_level", [0, 1e-3])
def test_a_short_last_frame_is_as_clean_as_the_others(symbols, noise_level, grey, rng):
    samples = np.pad(
        jscd.transmit(grey, modulation="qpsk", symbols=symbols), (0, 30000 * bool(noise_level))
    )
    assert jscd.receive(samples + noise_level * noise(samples.size, rng))[0].status["snr"] > 30


def test_it_is_found_in_a_crowded_band():
    assert share_kept(SCENES["17 neighbours 20 dB up, in 52 symbol rates"], "bpsk", 33000, 20) > 0.9


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize(
    "air",
    [
        Air(20, 0, 0, 0, 0, losses=2e-4, lost_symbols=3),
        Air(20, losses=2e-4),
        Air(8, losses=5e-5, lost_symbols=20000),
        Air(-2, losses=2e-4),
        Air(6, bursts=0.3),
        Air(6, bursts=0.3, burst_amplitude=1.5),
        Air(6, drift=9e-6, retuned_every=3472),  # each step is the pilots' own rate
    ],
)
def test_soft_values_are_no_surer_than_they_should_be(air, modulation):
    agreement = np.concatenate([SENT * llrs_through(air, SENT, modulation, s) for s in range(2)])
    # True LLRs carry the most information at their own scale.
    information = [carried(1, scale * agreement) for scale in (1, 0.8, 0.6, 0.4)]
    assert information[0] > max(*information, 0.15) - 0.01
    assert np.mean(agreement < -7) < 0.001


@pytest.mark.parametrize("seed", range(4))
def test_a_strong_broken_pass_spoils_no_good_one(seed, grey):
    sent, station = jscd.transmit(grey), jscd.Station(updates=1)
    broken, good = Air(25, losses=6e-4, lost_symbols=100)(sent, seed), Air(0.6)(sent, seed)
    receptions = station.feed(broken) + station.finish() + station.feed(good) + station.finish()
    qualities = [jscd.psnr(grey, reception.picture) for reception in receptions]
    assert receptions[-1].status["final"] and qualities == sorted(qualities)


@pytest.mark.parametrize("swapped", [False, True])
def test_it_reports_where_it_found_the_signal(swapped, grey):
    heard = Air(3, -5.2, 0, sps=16)(jscd.transmit(grey))
    (received,) = jscd.receive(heard.conj() if swapped else heard, sps=16, symbol_rate=1000)
    assert received.status["offset_hz"] == pytest.approx(5200 if swapped else -5200, abs=1)


def test_a_signals_own_images_are_passed_over(grey):
    sent = jscd.transmit(grey[:64], sps=24)
    turning = np.exp(2j * np.pi * np.arange(sent.size) / 24)
    heard = sent * turning**3 + 0.05 * (sent * turning**3).conj() + 0.01 * sent
    (received,) = jscd.receive(heard, sps=24)
    assert received.status["carrier_offset"] == pytest.approx(3, abs=1e-3)


@pytest.mark.parametrize("wanted", [0, 1])
def test_an_offset_chooses_between_two_senders(wanted, grey):
    pictures, places = (grey, grey[::-1]), (-2, 0)
    heard = sum(
        Air(15, place, sps=12, lead=lead)(jscd.transmit(picture))[:384_000]
        for picture, place, lead in zip(pictures, places, (500, 600), strict=True)
    )
    (received,) = jscd.receive(heard, sps=12, offset=38400 * (places[wanted] + 0.4))
    assert received.status["identity"] == jscd.pictures.identity(pictures[wanted])


def test_ppm_takes_out_a_clock_error_beyond_the_search(grey):
    heard = Air(3, clock_ppm=-600)(jscd.transmit(grey))
    (received,) = jscd.receive(heard, ppm=600)
    assert received.status["final"] and abs(received.status["clock_ppm"]) < 30
    assert jscd.transmit(grey, ppm=600).size == pytest.approx(
        1.0006 * jscd.transmit(grey).size, abs=2
    )


def test_a_band_too_wide_to_hold_is_searched_around_the_offset():
    sent = SENT[:1500].astype(np.float32)
    samples = np.concatenate(list(SingleCarrier(sps=1100).send(sent)))
    samples = samples * np.exp(2j * np.pi * 400 / 1100 * np.arange(samples.size))
    listener = SingleCarrier(sps=1100, symbol_rate=1, offset=400.3).listener()
    (piece,) = [
        p for part in np.array_split(samples, 7) for p in listener.feed(part)
    ] + listener.finish()
    assert np.array_equal(np.sign(piece.soft.evidence), sent)
    assert piece.signal["carrier_offset"] == pytest.approx(400, abs=1e-3)


def test_the_result_off_centre_does_not_depend_on_how_samples_are_cut():
    samples = dataclasses.replace(
        SCENES["Bursts 30 dB up, 10% of the time"], losses=1e-4, offset=1.2
    )(baseband(SENT))

    def evidence(parts):
        listener = SingleCarrier().listener()
        pieces = [p for part in np.array_split(samples, parts) for p in listener.feed(part)]
        return np.concatenate([piece.soft.evidence for piece in pieces + listener.finish()])

    assert np.array_equal(evidence(1), evidence(333))


@pytest.mark.parametrize(
    ("gain", "clip", "trouble"),
    [(0.1, 9, None), (0, 9, "dead"), (1, 1, "clips"), (300, 1e9, None)],
)
def test_a_dead_or_clipping_input_gets_one_warning(gain, clip, trouble, caplog, rng):
    samples = (gain * noise(50_000, rng).view("f4") + 0.01).clip(-clip, clip).view("c8")
    station = jscd.Station(symbol_rate=1000)
    for part in np.split(samples, 25):
        station.feed(part)
    assert [trouble in record.message for record in caplog.records] == [True] * bool(trouble)


def test_the_level_is_the_power_against_full_scale(rng):
    meter = LevelMeter()
    meter.add(0.1 * noise(99999, rng) + 0.3)
    assert meter.dbfs == pytest.approx(-20, abs=0.3)

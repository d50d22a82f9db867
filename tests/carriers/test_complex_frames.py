"""Frames of version 2, which carry any complex symbols."""

import numpy as np
import pytest
from benchmarks.air import Air, carried_by_gaussians, noise, shape_pulses, soft_through
from benchmarks.modem_limits import SCENES, share_kept

import jscd
from jscd.arrays import to_values
from jscd.carriers.single import frames
from jscd.carriers.single.carrier import SingleCarrier

SENT = noise(30_000, np.random.default_rng(9))


@pytest.mark.parametrize(
    ("scene", "least"),
    [
        ("White noise at -4 dB", 0.94),
        ("White noise at 20 dB", 0.95),
        ("Low orbit overhead, 2.4 GHz at 9,600 Bd", 0.96),
        ("Low orbit at 437 MHz and 9,600 Bd, retuned once a second", 0.9),
        ("Bursts 30 dB up, 10% of the time", 0.8),
        ("Up to 300 symbols lost, once in 20,000", 0.85),
    ],
)
def test_most_of_the_information_gets_through(scene, least):
    assert np.mean([share_kept(SCENES[scene], "complex", 65536, seed) for seed in (20, 21)]) > least


@pytest.mark.parametrize(
    "air",
    [
        Air(20, losses=2e-4, lost_symbols=3),
        Air(0, losses=2e-4),
        Air(15, bursts=0.2, burst_amplitude=0.5),
        Air(15, doppler=1e-3),
        Air(10, drift=9e-6, retuned_every=3472),  # each step is the regular pilots' own rate
    ],
)
def test_soft_values_are_no_surer_than_they_should_be(air):
    softs = [soft_through(air, SENT, seed=seed) for seed in range(2)]
    information = [
        np.mean([carried_by_gaussians(to_values(SENT), soft.scaled(scale)) for soft in softs])
        for scale in (1, 0.7, 0.4)
    ]
    assert information[0] > max(*information, 0.15) * 0.95


@pytest.mark.parametrize("plan", [{"scheme": "hybrid"}, {"modulation": "64qam", "design_snr": 15}])
@pytest.mark.parametrize("sps", [2.5, 4])
def test_peaks_stay_within_7_db_and_the_spectrum_stays_clean(plan, sps, colour):
    samples = jscd.transmit(colour, sps=sps, **plan)
    power = np.abs(samples) ** 2
    spectrum = np.abs(np.fft.fft(samples * np.hanning(samples.size))) ** 2
    assert power.max() < min(10**0.7 * power.mean(), 1)
    assert spectrum[np.abs(np.fft.fftfreq(samples.size)) * sps > 0.75].sum() < 1e-4 * spectrum.sum()


@pytest.mark.parametrize("air_symbols", [1952, 8096, 9000, 20000, 131072])
def test_the_room_is_what_fits(air_symbols):
    carrier = SingleCarrier(modulation="complex")
    room = carrier.room(air_symbols)
    assert carrier.air_symbols(room) <= air_symbols < carrier.air_symbols(room + 1)
    assert sum(
        part.size for part in carrier.send(noise(room, np.random.default_rng(0)))
    ) == 4 * carrier.air_symbols(room)


@pytest.mark.parametrize(("snr", "modulation"), [(8, "16qam"), (16, "64qam"), (24, "256qam")])
def test_qam_arrives_at_the_snr_it_was_planned_for(snr, modulation, colour):
    sent = jscd.transmit(colour, modulation=modulation, design_snr=snr, symbols=30000)
    for seed in range(3):
        assert jscd.receive(Air(snr)(sent, seed))[0].status["final"]


def test_one_station_tells_every_version_apart(colour):
    plans = [{}, {"scheme": "hybrid"}, {"modulation": "qpsk"}, {"modulation": "16qam"}]
    passes = [jscd.transmit(colour[n:], symbols=20000, **plan) for n, plan in enumerate(plans)]
    received = jscd.receive(Air(12)(np.concatenate(passes)))
    assert [(r.status["height"], r.status["scheme"]) for r in received] == [
        (256 - n, plan.get("scheme", "layered")) for n, plan in enumerate(plans)
    ]


def test_a_hybrid_picture_comes_early_and_sharpens_with_each_frame_and_pass(colour):
    station, qualities = jscd.Station(), []
    heard = Air(8)(jscd.transmit(colour, "hybrid", repeat=2))
    for part in np.array_split(heard, 8):
        qualities.append([jscd.psnr(colour, r.picture) for r in station.feed(part)])
    assert qualities[1] or qualities[2]
    qualities = np.concatenate(
        [*qualities, [jscd.psnr(colour, r.picture) for r in station.finish()]]
    )
    assert qualities.size > 8 and np.diff(qualities).min() > 0


def test_a_newer_frame_is_named_once(caplog):
    header = frames.FrameHeader(2, 0, 99999, 0, 2)
    newer = type("Newer", (frames.FrameHeader,), {"length": frames.FRAME})(
        *header._replace(version=3)
    )
    assert not jscd.receive(Air(10)(shape_pulses(np.tile(frames.CHIRPED.known(newer), 3))))
    assert caplog.messages == ["frame format 3 needs a newer gr-jscd"]


def test_the_wrong_kind_of_symbol_is_refused():
    with pytest.raises(jscd.InputError, match="do not suit"):
        next(SingleCarrier().send(SENT))

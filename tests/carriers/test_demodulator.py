import functools

import numpy as np
import pytest
from benchmarks import air as air_model
from benchmarks.air import SPS, Air, baseband, noise
from hypothesis import given
from hypothesis import strategies as st

from jscd.carriers.single import frames
from jscd.carriers.single.carrier import SingleCarrier
from jscd.carriers.single.demodulator import Demodulator
from jscd.channels import information

SENT = 2.0 * np.random.default_rng(0).integers(0, 2, 60_000) - 1


def pieces_of(samples, chunk=50_000):
    listener = SingleCarrier(sps=SPS).listener()
    chunks = (samples[at : at + chunk] for at in range(0, samples.size, chunk))
    return [piece for part in chunks for piece in listener.feed(part)] + listener.finish()


def llrs_of(samples, **options):
    llrs = np.zeros(SENT.size)
    for piece in pieces_of(samples, **options):
        llrs[piece.offset :][: piece.soft.size] += piece.soft.evidence
    return llrs


carried = functools.partial(air_model.carried, SENT)


@pytest.mark.parametrize("offset", [-0.25, 0.03, 0.25])
@pytest.mark.parametrize(
    ("modulation", "snr"), [("bpsk", -4), ("bpsk", 3), ("qpsk", 0), ("qpsk", 6)]
)
def test_it_loses_under_a_third_of_a_db(modulation, snr, offset):
    air = Air(snr, offset, clock_ppm=100 * np.sign(offset))
    per_bit = snr - 10 * np.log10(frames.BITS_A_SYMBOL[modulation])
    assert (
        carried(llrs_of(air(baseband(SENT, modulation)))) > information("awgn", per_bit - 0.33)[0]
    )


@pytest.mark.parametrize(
    ("air", "as_good_as"),
    [
        (Air(2, echo=0.3), 1.2),
        (Air(2, echo=0.3, echo_delay=1), 1.2),
        (Air(0, carrier=1), -0.4),
        (Air(0, carrier=5), -0.7),
        (Air(0, dc=30), -0.3),
    ],
)
def test_echoes_carriers_and_dc_cost_little(air, as_good_as):
    assert carried(llrs_of(air(baseband(SENT)))) > information("awgn", as_good_as)[0]


@pytest.mark.parametrize("air", [Air(-6), Air(0, drift=2.5e-7), Air(0, clock_ppm=160)])
def test_it_works_at_its_documented_limits(air):
    mean = np.mean([carried(llrs_of(air(baseband(SENT), seed))) for seed in range(4)])
    assert mean > 0.85 * information("awgn", air.snr)[0]


def test_it_holds_through_fading():
    assert (
        np.mean([carried(llrs_of(Air(7, doppler=2e-4)(baseband(SENT), seed))) for seed in range(4)])
        > information("rayleigh", 6)[0]
    )


def test_the_status_is_true_with_i_and_q_swapped():
    pieces = pieces_of(1j * Air(1, offset=-0.1, drift=0, clock_ppm=60)(baseband(SENT)).conj())
    assert len(pieces) == 9 and all(piece.signal["swapped"] for piece in pieces)
    means = [
        np.mean([piece.signal[name] for piece in pieces[:-1]])
        for name in ("snr", "carrier_offset", "clock_ppm")
    ]
    assert (np.abs(np.subtract(means, [1, -0.1, 60])) < [0.2, 1e-4, 10]).all()


def test_it_tunes_in_late_and_recovers_after_a_dropout(rng):
    samples = Air(3, lead=0)(baseband(SENT))
    frame = frames.FRAME * SPS
    samples[3 * frame : 5 * frame - 500] = 0.04 * noise(2 * frame - 500, rng)
    heard = np.abs(llrs_of(samples[frame // 2 :]))[: 8 * 7148].reshape(16, -1).mean(axis=1)
    assert not heard[6:9].any() and (np.delete(heard, [0, 1, 6, 7, 8, 9]) > 7).all()
    assert heard[0] < 1 and heard[1] > 7, "the rest of the frame in which it tuned in"


def test_a_vanished_signal_is_reported(rng):
    samples = np.append(
        Air(3, lead=0, dc=0)(baseband(SENT))[: 2 * frames.FRAME * SPS], 0.04 * noise(300_000, rng)
    )
    assert [(piece.soft.size, piece.ends_pass) for piece in pieces_of(samples)] == [
        (7148, False),
        (7148, False),
        (0, True),
    ]


def test_the_result_does_not_depend_on_how_samples_are_cut():
    samples = Air(0)(baseband(SENT))
    assert np.array_equal(llrs_of(samples, chunk=997), llrs_of(samples, chunk=10**7))


@pytest.mark.filterwarnings("error")
def test_junk_gives_no_frames(rng):
    tone = np.exp(0.3j * np.arange(100_000))
    bytes_as_floats = np.frombuffer(rng.bytes(800_000), np.complex64)
    for junk in noise(1_000_000, rng), np.zeros(100_000), tone, bytes_as_floats, np.zeros(0):
        demodulator = Demodulator(2)
        assert not [*demodulator.feed(junk), *demodulator.finish()]


@given(st.integers(0, 40000), st.sampled_from(list(frames.BITS_A_SYMBOL)))
def test_air_time_is_counted_exactly(budget, modulation):
    if bits := frames.values_carried(budget, modulation):
        used = sum(frame.size for frame in frames.modulate(np.zeros(bits, np.uint8), modulation))
        assert used == frames.air_symbols(bits, modulation) <= budget
    assert frames.air_symbols(bits + 1, modulation) > budget

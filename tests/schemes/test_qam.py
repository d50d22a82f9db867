"""The layered scheme on complex symbols."""

import numpy as np
import pytest
from scipy import special, stats

import jscd
from jscd.channels import constellations, information
from jscd.fec import ldpc
from jscd.schemes import layered, weaving

BITS = [1, 2, 3, 4]


@pytest.mark.parametrize("bits", BITS)
def test_amplitudes_have_unit_power_and_neighbours_differ_in_one_bit(bits):
    levels = constellations.amplitudes(bits)
    labels = np.argsort(levels)
    assert np.mean(levels**2) == pytest.approx(1)
    assert all(bin(a ^ b).count("1") == 1 for a, b in zip(labels, labels[1:], strict=False))  # noqa: RUF007


@pytest.mark.parametrize("bits", BITS)
def test_llrs_are_those_of_bayes_rule(bits, rng):
    heard, deviation = rng.normal(0, 1.2, 500), 0.45
    soft = jscd.Soft(np.float32(2 * heard / deviation**2), np.full(500, deviation**-2, "f4"))
    rows = np.unpackbits(np.arange(2**bits, dtype=np.uint8)[None], axis=0)[-bits:]
    fits = stats.norm.logpdf(heard, constellations.map_bits(rows)[:, None], deviation)
    true = [
        special.logsumexp(fits[row == 1], 0) - special.logsumexp(fits[row == 0], 0) for row in rows
    ]
    assert np.allclose(constellations.demap(soft, bits), true, atol=1e-3)
    assert not constellations.demap(jscd.Soft.erased(3), bits).any()


@pytest.mark.parametrize("bits", BITS[1:])
@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
def test_capacity_agrees_with_a_simulation_and_stays_under_shannons(bits, channel, rng):
    rows = rng.integers(0, 2, (bits, 200_000), np.uint8)
    symbols = jscd.arrays.to_complex(constellations.map_bits(rows))
    llrs = constellations.demap(jscd.Channel(channel, 12)(symbols), bits)
    simulated = bits * (1 - np.logaddexp(0, (1 - 2.0 * rows) * llrs).mean() / np.log(2))
    assert information(channel, 12 - 3.01, bits)[0] == pytest.approx(simulated, abs=0.015)
    assert simulated < np.log2(1 + 10**1.2) / 2


@pytest.mark.parametrize("modulation", ["qpsk", "16qam", "64qam", "256qam", "auto"])
@pytest.mark.parametrize(
    ("channel", "snr"), [("awgn", -7), ("awgn", 6), ("awgn", 17), ("rayleigh", 12)]
)
def test_a_stream_arrives_whole_at_its_design_and_in_part_at_its_floor(
    modulation, channel, snr, colour
):
    symbols = jscd.encode(
        colour, symbols=30000, modulation=modulation, design_snr=snr, design_channel=channel
    )
    assert symbols.size <= 30000 and np.mean(np.abs(symbols) ** 2) <= 1.00001
    at_design, at_floor = (jscd.decode(jscd.Channel(channel, s)(symbols)) for s in (snr, snr - 5))
    assert at_design.status["final"] and at_floor.status["layers_good"] >= 1


@pytest.mark.parametrize(("snr", "bits"), [(0, 1), (9, 2), (15, 3), (22, 4)])
def test_auto_chooses_by_the_snr_and_stays_near_capacity(snr, bits, colour):
    symbols = jscd.encode(
        colour, symbols=40000, modulation="auto", design_snr=snr, floor_snr="design"
    )
    header, payload = weaving.read_header(symbols)
    (layer,) = layered.Parameters.unpack(header, payload.size).layers
    assert layer.bits == bits and 8 * layer.bytes > 0.83 * 40000 * np.log2(1 + 10 ** (snr / 10))


def test_bytes_in_undoes_symbols_for():
    for modulation in constellations.BITS_A_VALUE:
        count = ldpc.bytes_in(50000, "awgn", 5, modulation)
        assert ldpc.symbols_for(count, "awgn", 5, modulation) <= 50000
        assert ldpc.symbols_for(count + 1, "awgn", 5, modulation) > 50000


def test_seconds_stand_for_symbols(grey):
    assert np.array_equal(
        jscd.encode(grey, seconds=2.5, symbol_rate=4000), jscd.encode(grey, symbols=10000)
    )
    assert 0.98 < jscd.transmit(grey, "hybrid", seconds=3, symbol_rate=9600).size / (4 * 28800) <= 1
    with pytest.raises(jscd.InputError, match="either symbols or seconds"):
        jscd.Sender(symbols=9999, seconds=1)


def test_a_scheme_of_bits_refuses_qam():
    with pytest.raises(jscd.InputError, match="spiht scheme sends bits"):
        jscd.Sender("spiht", modulation="16qam")

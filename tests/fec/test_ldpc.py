import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import random_bits, same
from jscd import Channel, _core
from jscd.arrays import to_complex, to_symbols
from jscd.channels import constellations, information
from jscd.errors import InputError
from jscd.fec import ldpc


def sent_for(data, symbols):
    return to_symbols(ldpc.encode(data, symbols)[0])


@pytest.mark.parametrize("low_rate", [False, True])
def test_the_code_is_linear_and_rate_compatible(low_rate, rng):
    a, b = random_bits(rng, 2, 1001)
    whole = _core.ldpc_encode(a, 7000, low_rate)
    assert (
        whole ^ _core.ldpc_encode(b, 7000, low_rate) == _core.ldpc_encode(a ^ b, 7000, low_rate)
    ).all()
    for length in 1120, 2000, 4999:
        assert (_core.ldpc_encode(a, length, low_rate) == whole[:length]).all()


@given(st.integers(1, 20000), st.sampled_from([-12, -4, 0, 3, 20]))
def test_any_length_comes_back(count, snr):
    data = np.random.default_rng(count).integers(0, 256, count, np.uint8)
    symbols = ldpc.symbols_for(count, "awgn", snr)
    assert ldpc.is_code(count, symbols)
    assert np.array_equal(ldpc.decode(8 * sent_for(data, symbols), count), data)


@pytest.mark.parametrize(("kind", "snr"), [("awgn", -6), ("awgn", 0), ("awgn", 3), ("rayleigh", 1)])
def test_a_long_block_works_within_a_tenth_of_capacity_and_not_beyond_it(kind, snr, rng):
    data, symbols = rng.integers(0, 256, 6000, np.uint8), ldpc.symbols_for(6000, kind, snr)
    assert 0.9 < 8 * 6000 / symbols / information(kind, snr)[0] < 1
    sent, channel = sent_for(data, symbols), Channel(kind, snr)
    assert sum(np.array_equal(ldpc.decode(channel(sent), 6000), data) for _ in range(30)) >= 29
    assert ldpc.decode(Channel(kind, snr - 1.5)(sent), 6000).size == 0


def test_every_vector_path_gives_the_same_at_the_edge_of_failure(on_every_vector_path, rng):
    symbols, channel = ldpc.symbols_for(300, "awgn", 0), Channel("awgn", -0.9)
    sent = sent_for(rng.integers(0, 256, 300, np.uint8), symbols)
    draws = [channel(sent) for _ in range(20)]
    outcomes = on_every_vector_path(lambda: [ldpc.decode(llrs, 300).size for llrs in draws])
    assert same(outcomes) and set(outcomes[0]) == {0, 300}


def test_there_is_no_error_floor_at_the_default_design_point(rng):
    # The low-rate graph loses 3% of blocks of this length and rate.
    data, channel = rng.integers(0, 256, 7000, np.uint8), Channel("awgn", 0)
    sent = sent_for(data, ldpc.symbols_for(7000, "awgn", 0))
    assert all(ldpc.decode(channel(sent), 7000).size for _ in range(200))


def test_a_block_that_stalls_on_its_parity_is_not_lost(rng):
    # Waiting for every core check loses 0.5% of blocks of this length and rate.
    data, channel = rng.integers(0, 256, 8000, np.uint8), Channel("awgn", 22)
    values = ldpc.symbols_for(8 * 8000, "awgn", 19, "256qam") // 16 * 2
    sent = to_complex(constellations.map_bits(ldpc.encode(data, values, 4)))
    assert sum(np.array_equal(ldpc.decode(channel(sent), 8000, 4), data) for _ in range(300)) == 300


@pytest.mark.parametrize(("count", "bits"), [(1, 27), (100, 5000), (9000, 150_001)])
def test_anyones_bytes_come_back_and_a_failure_shows(count, bits, rng):
    data = rng.bytes(count)
    sent = 2.0 * ldpc.encode_bytes(data, bits) - 1
    assert sent.size == bits and ldpc.decode_bytes(Channel(snr=9)(sent), count).tobytes() == data
    guess, holds = ldpc.guess_bytes(llrs := Channel(snr=-15)(sent), count)
    assert guess.size == count and not holds and not ldpc.decode_bytes(llrs, count).size


@pytest.mark.parametrize(
    ("data", "bits"), [(b"", 99), (b"ab", 35), ([256], 99), ([0.5], 99), ([[1]], 99), (b"a", 99.5)]
)
def test_what_is_no_code_is_refused(data, bits):
    with pytest.raises(InputError):
        ldpc.encode_bytes(data, bits)

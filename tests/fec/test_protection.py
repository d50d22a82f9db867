import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jscd import InputError, _core
from jscd.fec import interleaver, rcpc
from jscd.fec.coding import Coding
from jscd.fec.protection import Protection

rate_lists = st.lists(st.sampled_from(rcpc.RATES), min_size=1, max_size=12).map(np.array)


@given(rate_lists, st.none() | st.integers(1, 5000))
def test_protection_survives_text_and_the_header(rates, window):
    protection = Protection.of(rates)
    assert (protection.rates(rates.size) == rates).all()
    assert Protection.parse(str(protection)) == protection
    assert Coding.unpack(Coding(416, protection, window).pack()) == Coding(416, protection, window)


@given(rate_lists)
def test_each_packet_is_split_off_at_its_own_rate(rates):
    packets, protection = np.eye(rates.size, 30, dtype=np.uint8), Protection.of(rates)
    llrs = 2.0 * protection.encode(packets) - 1
    assert (
        np.vstack([rcpc.viterbi(rows, 30, r) for r, rows in protection.split(llrs, 30)]) == packets
    ).all()
    assert protection.packets_in(llrs.size - 1, 30) == rates.size - 1


@pytest.mark.parametrize("text", ["8/24x0,8/16", "8/24x", "8/16,", "8/40", "strong"])
def test_bad_protection_is_refused(text):
    with pytest.raises(InputError, match="protection"):
        Protection.parse(text)


@given(st.integers(0, 3000), st.integers(0, 700))
def test_interleavers_are_undone(size, window):
    values = np.arange(size)
    assert (
        interleaver.deinterleave(interleaver.interleave(values, window), window) == values
    ).all()
    assert (interleaver.gather(interleaver.scatter(values % 251)) == values % 251).all()


def test_a_lost_piece_is_scattered_evenly():
    lost = np.flatnonzero(interleaver.gather(np.arange(100_000) < 5000))
    assert np.diff(lost).max() < 3 * 20


def test_the_generator_is_splitmix64():
    # Its published first outputs for seed 0.
    order = []
    for i, draw in enumerate([0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]):
        j = (draw >> 32) * (i + 1) >> 32
        order.append(i)
        order[i], order[j] = order[j], order[i]
    assert _core.permutation(3, 0).tolist() == order

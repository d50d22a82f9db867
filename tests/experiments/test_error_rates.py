import pytest

from jscd.experiments import error_rates
from jscd.experiments.error_rates import PACKET_BITS, rates


def test_sova_lies_just_under_the_union_bound():
    measured = rates(error_rates.rcpc_errors("sova", 0), PACKET_BITS)
    for (rate, error), bound in zip(measured, error_rates.union_bound(0), strict=True):
        assert bound / 3 < rate < bound + 2 * error


def test_ldpc_lies_within_a_decibel_of_the_best_possible():
    (bits, _), (packets, _) = rates(error_rates.ldpc_errors(PACKET_BITS, -1.8), PACKET_BITS)
    assert (
        error_rates.best_possible(-1.8, PACKET_BITS)
        < packets
        < error_rates.best_possible(-2.8, PACKET_BITS)
    )
    assert 0 < bits < packets / 5


def test_the_tail_is_the_normal_distributions():
    assert error_rates.tail(1.959964) == pytest.approx(0.025)

import functools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jscd.fec import reed_solomon


def times(a, b):
    """In GF(256), by shifts."""
    product = 0
    for bit in range(8):
        product ^= a * (b >> bit & 1)
        a = a << 1 ^ 0x11D * (a >> 7)
    return product


def product(factors):
    return functools.reduce(times, factors, 1)


@functools.cache
def vanishing(j, x):
    at_its_end = product(2**j ^ a for a in range(2**j))
    return times(product(x ^ a for a in range(2**j)), product([at_its_end] * 254))


def test_rows_are_the_polynomials_values(rng):
    message = rng.integers(0, 256, (11, 1), np.uint8)
    for x, (value,) in enumerate(reed_solomon.encode(message, 40).tolist()):
        terms = (
            times(int(c), product(vanishing(j, x) for j in range(4) if i >> j & 1))
            for i, (c,) in enumerate(message)
        )
        assert value == functools.reduce(int.__xor__, terms)


@given(st.integers(1, 256), st.floats(0, 1), st.sampled_from(["u1", "u2"]))
def test_any_k_rows_give_every_column_of_k_or_fewer(count, share, kind):
    rng, k = np.random.default_rng(count), max(round(share * count), 1)
    message = np.triu(rng.integers(0, np.iinfo(kind).max, (count, count), kind, endpoint=True))
    numbers = rng.permutation(count)[:k]
    decoded = reed_solomon.decode(reed_solomon.encode(message, count)[numbers], numbers)
    assert np.array_equal(decoded[:k, :k], message[:k, :k]) and not decoded[k:, :k].any()


@pytest.mark.parametrize("count", [257, 65536])
def test_the_large_field_goes_to_its_last_row(count, rng):
    message, numbers = rng.integers(0, 65536, (count // 3, 2), np.uint16), np.arange(count)[::-3]
    decoded = reed_solomon.decode(reed_solomon.encode(message, count)[numbers], numbers)
    assert np.array_equal(decoded[: len(message)], message)

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzz.inputs import Input
from fuzz.targets import SEEDS, TARGETS


def survives(name, data):
    for always_deep in False, True:
        source = Input(data)
        source.always_deep = always_deep
        TARGETS[name](source)
    return True


@pytest.mark.parametrize("name", TARGETS)
@given(data=st.binary(min_size=20, max_size=200))
def test_random_bytes_end_in_a_result_or_a_plain_error(name, data):
    assert survives(name, data)


@pytest.mark.parametrize("name", TARGETS)
def test_so_do_the_seeds_and_every_input_that_once_failed(name):
    found = [path.read_bytes() for path in Path(__file__).parent.glob(f"found/{name}-*")]
    assert all(survives(name, data) for data in [b"", *SEEDS.get(name, tuple)(), *found])

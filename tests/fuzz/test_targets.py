import tracemalloc
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jscd
from fuzz.inputs import Input
from fuzz.targets import SEEDS, TARGETS

MOST_BYTES = 2**28


def memory_claimed(name, data):
    """The most that either way takes. A target raises for any error that is not a plain one."""
    tracemalloc.start()
    try:
        for always_deep in False, True:
            source = Input(data)
            source.always_deep = always_deep
            TARGETS[name](source)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", TARGETS)
@given(data=st.binary(min_size=20, max_size=200))
def test_random_bytes_end_in_a_result_or_a_plain_error_in_bounded_memory(name, data):
    assert memory_claimed(name, data) < MOST_BYTES


@pytest.mark.parametrize("name", TARGETS)
def test_so_do_the_seeds_and_every_input_that_once_failed(name):
    found = [path.read_bytes() for path in Path(__file__).parent.glob(f"found/{name}-*")]
    for data in b"", *SEEDS.get(name, tuple)(), *found:
        assert memory_claimed(name, data) < MOST_BYTES


@pytest.mark.parametrize("name", SEEDS)
def test_the_seeds_lead_past_the_parsers(name, monkeypatch):
    """Or the fuzzer would start from inputs that are refused at once."""
    refusals = []

    def note(error, *cause):
        refusals.append(cause)

    for kind in jscd.InputError, jscd.NoPictureError:
        monkeypatch.setattr(kind, "__init__", note)
    accepted = []
    for seed in SEEDS[name]():
        refusals.clear()
        source = Input(seed)
        source.always_deep = True
        TARGETS[name](source)
        accepted.append(not refusals)
    assert sum(accepted) >= len(accepted) / 2


def test_a_target_fails_on_any_other_error(monkeypatch):
    monkeypatch.setattr(jscd.Unpacker, "_decode", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        memory_claimed("packets", next(SEEDS["packets"]()))

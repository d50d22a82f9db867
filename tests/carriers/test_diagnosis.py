import numpy as np
import pytest
from benchmarks import air

import jscd
from jscd.carriers.diagnosis import first_frame


@pytest.mark.parametrize("sps", [2, 4, 50])
def test_a_weak_signal_is_not_taken_for_white_noise(sps, grey):
    stream = jscd.Transmitter(symbols=16384).encode(grey[:64, :64])
    heard = air.Air(-6, sps=sps)(air.baseband(stream))
    assert first_frame(heard, jscd.carrier("single")(sps=sps))


def test_white_noise_is_not_listened_to(rng):
    carrier = jscd.carrier("single")()
    carrier.listener = lambda: pytest.fail("it listened")
    assert first_frame(air.noise(2**17, rng), carrier) is None


@pytest.mark.parametrize("count", [0, 100, 5000])
def test_silence_has_no_frame(count):
    assert first_frame(np.zeros(count, np.complex64), jscd.carrier("single")()) is None

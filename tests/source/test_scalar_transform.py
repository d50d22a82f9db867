import platform
import sys

import numpy as np
import pytest
import pywt

from jscd.source.scalar import Transform

# The released symbols came from PyWavelets as it rounds there.
IS_AS_RELEASED = (sys.platform, platform.machine()) == ("linux", "x86_64") and sys.maxsize > 2**32


@pytest.mark.parametrize("shape", [(1, 1), (2, 3), (17, 30), (131, 110)])
def test_every_wavelet_gives_the_bands_of_pywavelets(shape):
    plane = np.random.default_rng(0).integers(0, 256, shape).astype(np.float32)
    for name in pywt.wavelist(kind="discrete"):
        low, details = pywt.dwt2(plane, name, "periodization")
        errors = np.subtract(Transform(name, 1).analyse(plane), [low, *details])
        assert np.abs(errors).max() <= (0 if IS_AS_RELEASED else 0.01), name

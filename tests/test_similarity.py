"""MS-SSIM against figures from pytorch-msssim 1.0.0, and against its own formula."""

import math

import numpy as np
import pytest
from scipy import signal

import jscd
from jscd import _core

PHOTO = jscd.load_picture(jscd.SAMPLE)
NOISE = (np.arange(PHOTO.size, dtype=np.uint64) ** 2 * 2654435761 >> 13).reshape(PHOTO.shape) % 61


@pytest.mark.parametrize(
    ("sent", "received", "published"),
    [
        (PHOTO, (PHOTO + NOISE.astype(int) - 30).clip(0, 255).astype(np.uint8), 0.892301),
        (PHOTO, PHOTO // 32 * 32, 0.950688),
        (PHOTO[:176, :400, 1], np.roll(PHOTO, 2, 1)[:176, :400, 1], 0.924527),
        (PHOTO, None, 0.189892),
    ],
)
def test_it_agrees_with_a_published_implementation(sent, received, published):
    assert jscd.ms_ssim(sent, received) == pytest.approx(published, abs=2e-5)


def test_on_odd_sides_it_is_near_one_that_pads_with_zeros():
    part = PHOTO[:301, :203]
    assert jscd.ms_ssim(part, part // 32 * 32) == pytest.approx(0.936652, abs=5e-4)


@pytest.mark.parametrize("shape", [(11, 11), (12, 45), (40, 27)])
def test_one_scale_is_the_formula_on_every_vector_path(shape, rng, on_every_vector_path):
    a = rng.integers(0, 200, shape).astype(float)
    b, window = a + rng.integers(0, 55, shape), signal.windows.gaussian(11, 1.5)
    window = np.outer(window, window) / window.sum() ** 2
    x, y, xx, yy, xy = (signal.convolve2d(m, window, "valid") for m in (a, b, a * a, b * b, a * b))
    contrast = (2 * (xy - x * y) + 7.65**2) / (xx - x * x + yy - y * y + 7.65**2)
    whole = contrast * (2 * x * y + 2.55**2) / (x * x + y * y + 2.55**2)
    for result in on_every_vector_path(lambda: _core.similarity(a, b)):
        assert result == pytest.approx((contrast.mean(), whole.mean()), abs=1e-5)


def test_a_picture_under_the_window_has_none():
    assert math.isnan(jscd.ms_ssim(PHOTO[:10], PHOTO[:10]))

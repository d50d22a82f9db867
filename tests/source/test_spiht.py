import numpy as np
import pytest
import pywt
from benchmarks.peers import from_jpeg2000, jpeg2000
from hypothesis import given
from hypothesis import strategies as st

from helpers import same
from jscd import psnr
from jscd.pictures import Geometry
from jscd.source import compressed, spiht, wavelet
from jscd.source.model import shipped_model

shapes = st.tuples(st.integers(1, 70), st.integers(1, 70), st.booleans()).map(
    lambda s: (*s[:2], 3) if s[2] else s[:2]
)


def compress(picture, count):
    coefficients = wavelet.analyse(picture)
    step = compressed.best_step(coefficients, count, shipped_model())
    return compressed.encode(coefficients, step, count, shipped_model()), step


def noise_picture(shape):
    return np.random.default_rng(shape).integers(0, 256, shape, np.uint8)


def split(plane, axis):
    low, high = pywt.dwt(plane, "bior4.4", "reflect", axis=axis)
    size = plane.shape[axis]
    return np.concatenate(
        [low.take(2 + np.arange(-(-size // 2)), axis), high.take(2 + np.arange(size // 2), axis)],
        axis,
    )


@pytest.mark.parametrize("shape", [(256, 256), (201, 173)])
def test_the_wavelet_is_that_of_pywavelets(shape, grey):
    rows, cols = shape
    expected = grey[:rows, :cols] - 128.0
    for _ in range(5):
        expected[:rows, :cols] = split(split(expected[:rows, :cols], 0), 1)
        rows, cols = -(-rows // 2), -(-cols // 2)
    assert np.allclose(wavelet.analyse(grey[: shape[0], : shape[1]])[0], expected, atol=0.02)


@given(shapes | st.sampled_from([(1, 3000), (2500, 2, 3), (3, 1025)]))
def test_a_whole_stream_gives_back_any_picture(shape):
    picture = noise_picture(shape)
    stream = spiht.encode(picture, 10**8)
    assert stream.data.size < 13 * picture.size + 40  # nothing goes on padding
    assert np.array_equal(spiht.decode(stream.data, Geometry.of(picture), stream.planes), picture)


def test_the_stream_is_embedded_and_its_curve_is_true(colour):
    stream = spiht.encode(colour, 60000, 1000)
    assert (spiht.encode(colour, 12345).data == stream.data[:12345]).all()
    qualities = [
        psnr(colour, spiht.decode(stream.data[: 1000 * n], Geometry.of(colour), stream.planes))
        for n in range(0, 61, 5)
    ]
    assert (np.diff(qualities) > 0).all()
    # The 9/7 wavelet is not quite orthogonal, which shifts the curve; plans use only its steps.
    assert np.allclose(np.diff(qualities), np.diff(stream.psnr[::5]), atol=0.25)
    assert abs(qualities[-1] - stream.psnr[-1]) < 0.5


def test_plain_spiht_is_near_jpeg_2000_and_the_model_takes_it_past(grey):
    peer, size = jpeg2000(grey, grey.size / 2), Geometry.of(grey)
    theirs, plain = psnr(grey, from_jpeg2000(peer)), spiht.encode(grey, 8 * len(peer))
    assert psnr(grey, spiht.decode(plain.data, size, plain.planes)) > theirs - 0.5
    stream, step = compress(grey, len(peer))
    assert (
        psnr(grey, compressed.decode(stream.data, size, stream.planes, step, shipped_model()))
        > theirs + 0.7
    )


def test_any_prefix_of_the_arithmetic_code_is_a_picture(grey):
    small, model = grey[::4, ::4], shipped_model()
    stream, step = compress(small, 300)
    qualities = [
        psnr(
            small,
            compressed.decode(stream.data[:n], Geometry.of(small), stream.planes, step, model),
        )
        for n in range(301)
    ]
    assert np.diff(qualities).min() > -0.1 and qualities[-1] > qualities[30] + 5


@given(shapes)
def test_a_whole_arithmetic_code_gives_back_any_picture(shape):
    picture, model = noise_picture(shape), shipped_model()
    stream, step = compress(picture, 10**6)
    assert np.array_equal(
        compressed.decode(stream.data, Geometry.of(picture), stream.planes, step, model), picture
    )


def test_every_vector_path_writes_the_same_bytes(on_every_vector_path, colour):
    assert same(on_every_vector_path(lambda: compress(colour, 2000)[0].data))


@given(shapes, st.integers(0, spiht.MOST_PLANES), st.binary(max_size=300))
def test_any_bytes_decode_to_some_picture(shape, planes, content):
    data, size = np.frombuffer(content, np.uint8), Geometry.of(noise_picture(shape))
    assert spiht.decode(np.unpackbits(data), size, planes).shape == shape
    assert compressed.decode(data, size, planes, 16, shipped_model()).shape == shape

import numpy as np
import pytest
import pywt
from benchmarks.peers import jpeg2000
from hypothesis import given
from hypothesis import strategies as st

from helpers import same
from jscd import psnr
from jscd.experiments.codecs import opened
from jscd.pictures import Geometry
from jscd.source import colours, compressed, spiht, wavelet
from jscd.source.model import shipped_model

shapes = st.tuples(st.integers(1, 70), st.integers(1, 70), st.booleans()).map(
    lambda s: (*s[:2], 3) if s[2] else s[:2]
)


def compress(picture, count, coder=1):
    encoder = compressed.Encoder(picture, shipped_model(coder), keeps_logits=True)
    return encoder.encode(count, *encoder.ending(count))


def expand(picture, stream, coder=1, count=None):
    described = Geometry.of(picture), stream.planes, stream.step, shipped_model(coder)
    return compressed.decode(stream.data[:count], *described)


both_coders = pytest.mark.parametrize("coder", [1, 2])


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
    theirs, plain = psnr(grey, opened(peer, is_grey=True)), spiht.encode(grey, 8 * len(peer))
    assert psnr(grey, spiht.decode(plain.data, size, plain.planes)) > theirs - 0.5
    assert psnr(grey, expand(grey, compress(grey, len(peer)))) > theirs + 0.7


@pytest.mark.parametrize("count", [1000, 3000, 9000])
def test_the_second_coder_is_sharper(colour, count):
    first, second = (psnr(colour, expand(colour, compress(colour, count, n), n)) for n in (1, 2))
    assert second > first + 0.1


@pytest.mark.parametrize("periods", [(16, 16), (23, 27)])
def test_it_learns_a_grid_as_well_as_jpeg_2000_does(periods):
    grid = np.full((256, 256), 255, np.uint8)
    grid[:: periods[0]] = grid[:, :: periods[1]] = 0
    peer = jpeg2000(grid, 12000)
    assert psnr(grid, expand(grid, compress(grid, len(peer), 2), 2)) > psnr(
        grid, opened(peer, is_grey=True)
    )


def test_answers_too_cheap_for_the_receivers_bound_are_paid_for():
    board = np.tile(np.array([[0, 255], [255, 0]], np.uint8), (600, 600))
    stream = compress(board, 10**6, 2)
    assert not stream.data[-1000:].any() and np.array_equal(expand(board, stream, 2), board)
    assert not stream.logits.size


@both_coders
def test_a_sender_that_recalls_its_logits_reads_what_a_receiver_reads(colour, coder):
    small = colour[::4, ::4]
    stream = compress(small, 300, coder)
    described = Geometry.of(small), stream.planes, stream.step, shipped_model(coder)
    for count in range(0, 301, 20):
        theirs = compressed.read_prefix(stream.data[:count], *described)
        ours = compressed.read_prefix(stream.data[:count], *described, stream.logits)
        assert np.array_equal(ours.coefficients, theirs.coefficients)
        assert np.array_equal(ours.knowledge, theirs.knowledge)
    assert stream.logits.size > 8 * 300


def test_the_turn_of_colours_is_a_rotation_that_gathers_a_tinted_picture_in_one_plane(grey):
    tinted = (grey[..., None] * np.array([1, 0.3, 0.6])).astype(np.uint8)
    coefficients = wavelet.analyse(tinted)
    angles = colours.best_angles(coefficients)
    assert np.allclose(
        colours.matrix_of(angles) @ colours.matrix_of(angles).T, np.eye(3), atol=1e-6
    )
    colours.turn(coefficients, angles)
    energies = (coefficients[:, 16:] ** 2).sum(axis=(1, 2))
    assert energies[0] > 0.995 * energies.sum()


@both_coders
def test_any_prefix_of_the_arithmetic_code_is_a_picture(colour, coder):
    small = colour[::4, ::4]
    stream = compress(small, 300, coder)
    qualities = [psnr(small, expand(small, stream, coder, n)) for n in range(301)]
    assert np.diff(qualities).min() > -0.1 and qualities[-1] > qualities[30] + 5
    assert abs(qualities[-1] - stream.psnr[-1]) < 0.7


@both_coders
@given(shapes)
def test_a_whole_arithmetic_code_gives_back_any_picture(coder, shape):
    picture = noise_picture(shape)
    assert np.array_equal(expand(picture, compress(picture, 10**6, coder), coder), picture)


@both_coders
def test_every_vector_path_writes_the_same_bytes(on_every_vector_path, colour, coder):
    assert same(on_every_vector_path(lambda: compress(colour, 2000, coder).data))


@given(shapes, st.integers(0, spiht.MOST_PLANES), st.binary(max_size=300))
def test_any_bytes_decode_to_some_picture(shape, planes, content):
    data, size = np.frombuffer(content, np.uint8), Geometry.of(noise_picture(shape))
    assert spiht.decode(np.unpackbits(data), size, planes).shape == shape
    for coder in 1, 2:
        assert compressed.decode(data, size, planes, 16, shipped_model(coder)).shape == shape

import dataclasses
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage, signal

import jscd
from helpers import JSCD, refused, run
from jscd import _core
from jscd.cores import on_one_core
from jscd.experiments.train_model import train_wide_model
from jscd.experiments.train_network import train_network
from jscd.pictures import Geometry
from jscd.source import compressed, enhancement
from jscd.source.enhancement import Estimate
from jscd.source.model import shipped_model
from jscd.source.network import Network, shipped_network
from jscd.source.variances import shipped_variance_model


def estimate(picture, count):
    encoder = compressed.Encoder(picture, shipped_model(2))
    stream = encoder.encode(count, *encoder.ending(count))
    described = Geometry.of(picture), stream.planes, stream.step, encoder.model
    return Estimate.of(compressed.read_prefix(stream.data, *described), shipped_variance_model())


def gain(picture, count, network=None):
    plain, sharp = (
        estimate(picture, count).picture(n) for n in (None, network or shipped_network())
    )
    return jscd.psnr(picture, sharp) - jscd.psnr(picture, plain)


@pytest.mark.parametrize(("side", "rectify"), [(1, True), (3, True), (3, False)])
@pytest.mark.parametrize("shape", [(1, 1, 2), (5, 13, 7), (8, 6, 31), (22, 18, 48)])
def test_a_layer_is_scipys_correlation(shape, side, rectify, rng, on_every_vector_path):
    image = rng.normal(size=shape).astype(np.float32)
    weights = rng.normal(size=(side * side * shape[2] + 1, 32)).astype(np.float32)
    seen = np.pad(image.clip(0) if rectify else image, [(side // 2,) * 2] * 2 + [(0, 0)])
    filters = weights[:-1].T.reshape(32, side, side, -1)
    expected = np.dstack([signal.correlate(seen, f, "valid") for f in filters]) + weights[-1]
    onto = rng.normal(size=expected.shape).astype(np.float32) if rectify else None
    for result in on_every_vector_path(lambda: _core.convolve(image, weights, rectify, onto)):
        assert np.allclose(result, expected + (onto if rectify else 0), atol=1e-3)


def test_the_finest_texture_is_each_pixel_against_the_mean_around_it(grey):
    scene = enhancement.Scene(estimate(grey[:64, :96], 300))
    (finest, *_), *_ = scene.looks(slice(0, 64), slice(0, 96), twice=False)
    pixels = scene.pixels / scene.unit
    texture = 2 * (pixels - ndimage.uniform_filter(pixels, 3, mode="nearest"))
    texture /= (16 + texture**2) ** 0.25
    assert np.allclose(finest[..., 22], texture[::2, 1::2], atol=1e-4)


@pytest.mark.parametrize("bits", [0.03, 0.1, 0.3, 1, 2, 4, 6])
def test_it_harms_at_no_rate_and_gains_at_the_usual_ones(bits, colour, grey):
    for picture in colour, grey:
        assert gain(picture, int(grey.size * bits / 8)) >= (0.2 if 0.1 <= bits <= 1 else 0)


def test_two_looks_treat_rows_and_columns_alike_and_beat_one(colour, monkeypatch):
    upright = estimate(colour, 3000)
    turned = dataclasses.replace(
        upright,
        **{
            name: getattr(upright, name).swapaxes(1, 2).copy()
            for name in ("coefficients", "classes")
        },
    )
    first, second = (each.picture(shipped_network()).astype(int) for each in (upright, turned))
    assert np.abs(first - second.swapaxes(0, 1)).mean() < 0.05
    twice = gain(colour, 3000)
    monkeypatch.setattr(enhancement, "_looks_twice", lambda _: False)
    assert twice > gain(colour, 3000)


def test_an_exact_picture_stays_exact(colour):
    assert np.array_equal(estimate(colour, 10**6).picture(shipped_network()), colour)


@settings(max_examples=15)
@given(st.integers(20, 90), st.integers(20, 90), st.booleans())
def test_it_takes_any_size(colour, height, width, is_grey):
    picture = colour[60 : 60 + height, 70 : 70 + width, 1 if is_grey else slice(None)]
    assert gain(picture, height * width // 16) > -0.1


def test_tiles_leave_no_seams_and_keep_the_memory_flat(colour, monkeypatch):
    whole = estimate(colour, 2000).picture(shipped_network()).astype(int)
    monkeypatch.setattr(enhancement, "_TILE", 96)
    assert np.abs(estimate(colour, 2000).picture(shipped_network()) - whole).max() <= 2
    large = estimate(np.tile(colour, (3, 3, 1)), 9000)
    tracemalloc.start()
    on_one_core(large.picture, shipped_network())  # each core holds a tile
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2 * large.coefficients.nbytes


@pytest.mark.parametrize(
    ("plan", "by_default"),
    [
        ({"scheme": "hybrid"}, True),
        ({"modulation": "qpsk"}, True),
        ({"coder": 2}, True),
        ({"scheme": "hybrid", "coder": 1}, False),
        ({}, False),
        ({"scheme": "spiht", "design_snr": -1}, False),
    ],
)
def test_it_is_the_default_for_the_second_coder_and_can_be_asked_for_otherwise(
    plan, by_default, colour
):
    heard = jscd.Channel(snr=1)(jscd.encode(colour, symbols=30000, **plan))
    off, on, usual = (jscd.decode(heard, enhance=when).picture for when in ("off", True, None))
    assert jscd.psnr(colour, on) > jscd.psnr(colour, off) + 0.2
    assert np.array_equal(usual, on if by_default else off)


def test_packets_take_both_options(picture_file, tmp_path):
    qualities = []
    for coder, enhance in (1, "auto"), (2, "off"), (2, "auto"):
        run(JSCD, "pack", picture_file, "--coder", coder, "-o", tmp_path / "a.pkt")
        folder = tmp_path / f"{coder}{enhance}"
        run(JSCD, "unpack", tmp_path / "a.pkt", "--enhance", enhance, "-o", folder)
        qualities.append(jscd.psnr(*map(jscd.load_picture, (picture_file, *folder.glob("*.png")))))
    assert all(np.diff(qualities) > 0.03)


def test_mistakes(picture_file, tmp_path):
    shipped_model(1).save(tmp_path / "a.model")
    words = "simulate", picture_file, "-o", tmp_path / "b.png"
    assert "for source coder 1, not 2" in refused(
        *words, "--coder", 2, "--model", tmp_path / "a.model"
    )
    assert "on, off, auto" in refused(*words, "--enhance", "maybe")
    assert "not a network" in refused(*words, "--enhance", tmp_path / "a.model")
    assert "no effect" in run(JSCD, *words, "--scheme", "vq", "--enhance", "on").stderr
    Network(b"\xff" * len(shipped_network().weights)).save(tmp_path / "a.network")
    assert "damaged" in refused(*words, "--enhance", tmp_path / "a.network")


def test_a_wide_model_of_ones_own_learns_and_must_be_given_to_the_receiver(colour):
    least, more = (train_wide_model([colour], scale=scale) for scale in (1e-4, 1e-3))
    streams = [jscd.encode(colour, model=model) for model in (least, more)]
    before, after = (
        jscd.psnr(colour, jscd.decode(stream, model=model).picture)
        for stream, model in zip(streams, (least, more), strict=True)
    )
    assert after > before
    with pytest.raises(jscd.InputError, match="--model"):
        jscd.decode(streams[0])


def test_training_a_network_without_pytorch_says_so(colour, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(jscd.InputError, match="PyTorch"):
        train_network([colour])


def test_a_network_learns(colour):
    pytest.importorskip("torch")
    assert gain(colour, 2000, train_network([colour], scale=0.01)) > 0.02

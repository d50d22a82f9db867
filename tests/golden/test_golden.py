"""Streams and recordings of format 1. They must decode to these pictures in every release, so
never remake them: a new format adds files of its own."""

from pathlib import Path

import numpy as np
import pytest

import jscd
from helpers import JSCD, run
from jscd.schemes.registry import SCHEMES
from jscd.source.model import shipped_model
from jscd.source.vq import shipped_codebook

FOLDER = Path(__file__).with_name("format-1")


def is_golden(picture, name):
    """Another version of a floating-point library may round a few pixels the other way."""
    difference = np.abs(picture.astype(int) - jscd.load_picture(FOLDER / f"{name}.png"))
    return difference.max() <= 1 and difference.mean() < 0.01


@pytest.mark.parametrize("name", [*SCHEMES, "layered-high-rate", "vq-rcpc"])
def test_a_stored_stream_decodes(name):
    symbols = 2.0 * np.unpackbits(np.fromfile(FOLDER / f"{name}.bits", np.uint8)) - 1
    assert is_golden(jscd.decode(symbols).picture, name)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_stored_recording_decodes(scheme, tmp_path):
    run(JSCD, "rx", FOLDER / f"{scheme}.cs8", "--sps", 2, "-o", tmp_path)
    (path,) = tmp_path.glob("*.png")
    assert is_golden(jscd.load_picture(path), scheme)


def test_the_shipped_model_and_codebook_are_part_of_the_format():
    assert (shipped_model().identity, shipped_codebook().identity) == (0x2C3BD1DC, 0xB99DE2E5)

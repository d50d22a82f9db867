import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jscd import InputError
from jscd.io import trained_files
from jscd.source.model import Model
from jscd.source.tables import PUBLISHED, Tables
from jscd.source.vq import Codebook

MODEL = (trained_files.SHIPPED / "kodak.model").read_bytes()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"", "empty"),
        (b"some other file, long enough", "not a model file"),
        (MODEL[:5000], "damaged"),
        (MODEL[:12] + b"\2" + MODEL[13:], "newer gr-jscd"),
        ((trained_files.SHIPPED / "kodak.codebook").read_bytes(), "not a model"),
    ],
    ids=range(6),
)
def test_a_bad_model_file_names_its_fault(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "m").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        Model.load(tmp_path / "m")


def test_a_model_of_another_shape_or_range_is_refused(tmp_path):
    weights = Model.load(trained_files.SHIPPED / "kodak.model").weights
    for content, cause in (
        (weights[:-2], "does not match"),
        (weights[:-1] + b"\x7f", "out of range"),
    ):
        trained_files.save(tmp_path / "m", "model", content)
        with pytest.raises(InputError, match=cause):
            Model.load(tmp_path / "m")


@given(st.integers(0, 20000), st.integers(1, 255))
def test_a_changed_byte_never_gives_another_codebook(tmp_path_factory, at, change):
    path = tmp_path_factory.getbasetemp() / "codebook"
    original = trained_files.SHIPPED / "kodak.codebook"
    content = bytearray(original.read_bytes())
    content[at] ^= change
    path.write_bytes(content)
    with pytest.raises(InputError):
        Codebook.load(path)


def test_counted_tables_show_the_papers_sign_pattern_and_survive_a_file(grey, tmp_path):
    Tables.count([grey]).save(tmp_path / "t.json")
    counted = Tables.load(tmp_path / "t.json").probabilities
    assert ((counted[1, :2, 1:3] > 0.5) == (PUBLISHED.probabilities[1, :2, 1:3] > 0.5)).all()
    assert np.array_equal(counted, Tables.count([grey]).probabilities)


@pytest.mark.parametrize("text", ["[]", "{", '{"version": 1, "sign": 3, "significance": {}}'])
def test_bad_tables_are_refused(tmp_path, text):
    (tmp_path / "t.json").write_text(text)
    with pytest.raises(InputError, match="not a file of priors"):
        Tables.load(tmp_path / "t.json")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1,', '"version": 1', "not JSON at line 3"),
        ('"version": 1,', "", "it lacks version"),
        ('"HH"', '"hh"', r"it lacks \w+\.HH"),
        ("[\n", "[\n2,", r"\w+\.\w+ needs four probabilities"),
    ],
)
def test_a_bad_file_of_priors_says_what_is_wrong(old, new, cause, tmp_path):
    PUBLISHED.save(path := tmp_path / "priors.json")
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=cause):
        Tables.load(path)

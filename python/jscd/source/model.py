"""The learned model of SPIHT's next bit, shared by the joint decoder and the arithmetic coder."""

import functools
import zlib
from typing import Any

import numpy as np

from jscd import _core
from jscd.errors import InputError
from jscd.io import files, trained_files

WIDTHS = dict(enumerate(_core.Model.WIDTHS, 1))
"""The hidden units of each source coder's model."""

_ROWS, _HEADS = _core.Model.ROWS, _core.Model.HEADS
_CODERS = {width * (_ROWS + 2 * _HEADS): coder for coder, width in WIDTHS.items()}  # by size
_SHIPPED = {1: "kodak.model", 2: "photos.model"}


class Model:
    """Integer weights: int8 rows, then little-endian int16 outputs. Their count tells the coder."""

    def __init__(self, weights: bytes) -> None:
        self.weights = weights
        self.identity = zlib.crc32(weights)
        self.coder = _CODERS[len(weights)]
        rows = np.frombuffer(weights, np.int8, _ROWS * WIDTHS[self.coder])
        self.kernel = _core.Model(rows, np.frombuffer(weights, "<i2", offset=rows.size))

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return Model, (self.weights,)

    @classmethod
    def rounded(cls, rows: np.ndarray, outputs: np.ndarray) -> "Model":
        """A model from a trainer's floating-point weights."""
        largest = _core.Model.largest_output(outputs.size // _HEADS)
        rows = np.rint(rows * _core.Model.ROW_UNIT).clip(-127, 127).astype(np.int8)
        outputs = np.rint(outputs * _core.Model.OUTPUT_UNIT).clip(-largest, largest).astype("<i2")
        return cls(rows.tobytes() + outputs.tobytes())

    @classmethod
    def load(cls, path: files.PathLike) -> "Model":
        """Reads a file of `jscd train model` or `wide-model`."""
        weights = trained_files.load(path, "model", *_CODERS)
        try:
            return cls(weights)
        except ValueError as error:
            raise InputError(f"{path}: the model is damaged: {error}") from None

    def save(self, path: files.PathLike) -> None:
        """Writes a file for load()."""
        trained_files.save(path, "model", self.weights)


@functools.cache
def shipped_model(coder: int = 1) -> Model:
    """The package's model for that source coder. It is part of the format."""
    return Model.load(trained_files.SHIPPED / _SHIPPED[coder])


def as_model(model: Any) -> Model:
    """A Model, the one in a file, or for nothing the shipped one."""
    if isinstance(model, Model):
        return model
    return Model.load(model) if model else shipped_model()

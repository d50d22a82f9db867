"""The learned model of SPIHT's next bit, shared by the joint decoder and the arithmetic coder."""

import functools
import zlib
from typing import Any

import numpy as np

from jscd import _core
from jscd.errors import InputError
from jscd.io import files, trained_files

_ROWS, _OUTPUTS = _core.Model.ROW_WEIGHTS, _core.Model.OUTPUT_WEIGHTS


class Model:
    """Integer weights: int8 rows, then little-endian int16 outputs."""

    def __init__(self, weights: bytes) -> None:
        self.weights = weights
        self.identity = zlib.crc32(weights)
        self.kernel = _core.Model(
            np.frombuffer(weights, np.int8, _ROWS), np.frombuffer(weights, "<i2", offset=_ROWS)
        )

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return Model, (self.weights,)

    @classmethod
    def rounded(cls, rows: np.ndarray, outputs: np.ndarray) -> "Model":
        rows = np.rint(rows * _core.Model.ROW_UNIT).clip(-127, 127).astype(np.int8)
        outputs = np.rint(outputs * _core.Model.OUTPUT_UNIT).clip(-4095, 4095).astype("<i2")
        return cls(rows.tobytes() + outputs.tobytes())

    @classmethod
    def load(cls, path: files.PathLike) -> "Model":
        weights = trained_files.load(path, "model", _ROWS + 2 * _OUTPUTS)
        try:
            return cls(weights)
        except ValueError as error:
            raise InputError(f"{path}: the model is damaged: {error}") from None

    def save(self, path: files.PathLike) -> None:
        trained_files.save(path, "model", self.weights)


@functools.cache
def shipped_model() -> Model:
    return Model.load(trained_files.SHIPPED / "kodak.model")


def as_model(model: Any) -> Model:
    """A Model, the one in a file, or for nothing the shipped one."""
    if isinstance(model, Model):
        return model
    return Model.load(model) if model else shipped_model()

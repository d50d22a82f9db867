"""How complex samples are stored."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jscd import checks
from jscd.arrays import Samples
from jscd.errors import InputError
from jscd.io import files

PIPE = "-"

RAW = {"cf32": "cf32_le", "cs16": "ci16_le", "cs8": "ci8", "cu8": "cu8"}
"""Formats with no header, by their SigMF data types."""

FORMATS = (*RAW, "wav", "sigmf")
ENDINGS = {f".{name}": name for name in FORMATS} | {
    ".cfile": "cf32",
    ".fc32": "cf32",
    ".sigmf-data": "sigmf",
    ".sigmf-meta": "sigmf",
}


def format_of(path: files.PathLike, given: str | None) -> str:
    """The format given, or else the one that the name tells."""
    if given:
        return checks.choice("format", given, FORMATS)
    ending = ".cf32" if path == PIPE else Path(path).suffix.lower()
    if ending not in ENDINGS:
        raise InputError(
            f"{path}: its name does not tell the format: give --format ({', '.join(FORMATS)})"
        )
    return ENDINGS[ending]


@dataclass(frozen=True)
class SampleType:
    kind: str
    """f, i or u."""
    width: int
    """Bytes in I or Q."""
    order: str = "<"

    @classmethod
    def named(cls, datatype: str) -> "SampleType":
        match = re.fullmatch(r"c(f32|f64|[iu](?:8|16|32))(_le|_be)?", datatype)
        if not match:
            cause = (
                "is real, and I and Q are needed" if datatype.startswith("r") else "is not known"
            )
            raise InputError(f"the data type {datatype} {cause}")
        return cls(match[1][0], int(match[1][1:]) // 8, ">" if match[2] == "_be" else "<")

    @property
    def size(self) -> int:
        return 2 * self.width

    @property
    def _half_range(self) -> float:
        return 1 if self.kind == "f" else 2.0 ** (8 * self.width - 1)

    def decode(self, content: bytes) -> Samples:
        """Whole samples, with full scale at 1."""
        count = len(content) // self.size * 2
        if self.width == 3:
            triples = np.frombuffer(content, np.uint8, 3 * count).reshape(-1, 3)
            numbers = np.pad(triples, ((0, 0), (1, 0))).view("<i4").ravel() >> 8
        else:
            numbers = np.frombuffer(content, f"{self.order}{self.kind}{self.width}", count)
        with np.errstate(all="ignore"):
            parts = numbers.astype(np.float32, copy=False)
        if self.kind != "f":
            middle = self._half_range - 0.5 if self.kind == "u" else 0
            parts = (parts - np.float32(middle)) / np.float32(self._half_range)
        return parts.view(np.complex64)

    def encode(self, samples: Samples) -> bytes:
        parts = samples.view(np.float32)
        if self.kind != "f":
            middle = self._half_range - 0.5 if self.kind == "u" else 0
            parts = np.rint(parts.clip(-1, 1) * (self._half_range - 1) + middle)
        return parts.astype(f"{self.order}{self.kind}{self.width}").tobytes()

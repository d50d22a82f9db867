"""How samples are stored."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jscd.arrays import Floats, Samples
from jscd.errors import InputError, UntoldFormatError
from jscd.io import files
from jscd.options import choice

PIPE = "-"

RAW = {"cf32": "cf32_le", "cs16": "ci16_le", "cs8": "ci8", "cu8": "cu8"}
"""Formats with no header, by their SigMF data types."""

MONO = {"mono16": "ri16_le", "mono32f": "rf32_le"}
"""The same for one channel of audio."""

HEADERLESS = RAW | MONO | {"cs32": "ci32_le", "cu16": "cu16_le"}
"""Those, and two that are only read."""

WRITABLE, WRITABLE_AUDIO = (*RAW, "wav", "sigmf"), ("wav", *MONO)
SOUND_FILES, IQ_FILES = ("wav", "flac", "ogg"), (*RAW, "sigmf")
FORMATS = (*WRITABLE, "ziq", "sdriq", "flac", "ogg", "gr-meta", *MONO, "cs32", "cu16")
FORMAT = choice(
    "format",
    FORMATS,
    None,
    "of the samples (default: by content or ending; for a bare pipe cf32, or for sound mono16)",
)
PACKED = (".gz", ".zst", ".zstd", ".xz", ".bz2")
"""Endings that may follow a format's own."""

_OTHER_ENDINGS = {
    "cf32": "cfile fc32 f32 complex",
    "cs16": "s16 sc16 ci16 complex32s",  # URH counts the bits of both parts
    "cs8": "s8 sc8 ci8 complex16s",
    "cu8": "u8 complex16u",
    "cu16": "complex32u",
    "sigmf": "sigmf-data sigmf-meta",
    "ogg": "oga opus",
    "wav": "rf64",
}
ENDINGS = {
    f".{ending}": name
    for name in FORMATS
    for ending in (name, *_OTHER_ENDINGS.get(name, "").split())
}


def unpacked_name(path: files.PathLike) -> Path:
    """The path without the ending of a compressor."""
    return Path(path).with_suffix("") if Path(path).suffix.lower() in PACKED else Path(path)


def format_of(path: files.PathLike, given: str | None) -> str | None:
    """The format given, or else the one that the name tells, if it does."""
    if given:
        return FORMAT.parse(given)
    name = unpacked_name(path).name.lower()
    if path == PIPE or name.endswith("_fc.raw"):  # as Gqrx has it
        return "cf32"
    return ENDINGS.get(Path(name).suffix)


def untold(formats: Iterable[str]) -> InputError:
    """The error for a file whose format nothing tells."""
    names = ", ".join(formats)
    return UntoldFormatError(f"its name does not tell the format: give --format ({names})")


@dataclass(frozen=True)
class SampleType:
    """One sample's bytes: I then Q, or one real number."""

    kind: str
    """f, i or u."""
    width: int
    """Bytes in I or Q."""
    order: str = "<"
    is_real: bool = False
    spare_bits: int = 0
    """The top bits of an integer that lie above full scale."""

    @classmethod
    def named(cls, datatype: str) -> "SampleType":
        """From SigMF's name for it, such as ci16_le."""
        match = re.fullmatch(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?", datatype)
        if not match:
            raise InputError(f"the data type {datatype} is not known")
        order = ">" if match[3] == "_be" else "<"
        return cls(match[2][0], int(match[2][1:]) // 8, order, match[1] == "r")

    @property
    def size(self) -> int:
        """The bytes in one sample."""
        return self.width * (1 if self.is_real else 2)

    @property
    def _half_range(self) -> float:
        return 1 if self.kind == "f" else 2.0 ** (8 * self.width - 1 - self.spare_bits)

    def decode(self, content: bytes) -> Samples:
        """The whole samples in those bytes, as complex64 with full scale at 1."""
        count = len(content) // self.size * self.size // self.width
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
        return parts.astype(np.complex64) if self.is_real else parts.view(np.complex64)

    def encode(self, samples: Samples | Floats) -> bytes:
        """The bytes of those samples. Integers are clipped at full scale."""
        parts = samples.view(np.float32)
        if self.kind != "f":
            middle = self._half_range - 0.5 if self.kind == "u" else 0
            parts = np.rint(parts.clip(-1, 1) * (self._half_range - 1) + middle)
        return parts.astype(f"{self.order}{self.kind}{self.width}").tobytes()

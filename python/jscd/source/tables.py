"""Zhang and Wang's tables: the chance that a coefficient is significant, or positive."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from jscd import _core
from jscd.arrays import Floats, Llrs, Picture
from jscd.errors import InputError, naming_input
from jscd.io import files
from jscd.pictures import Geometry
from jscd.source import spiht

KINDS = ("significance", "sign")
BANDS = ("HL", "LH", "HH")
_VERSION = 1
_LAST_THRESHOLD = 16  # counted down to here, Goldhill gives the paper's tables


@dataclass(frozen=True, eq=False)
class Tables:
    """The chance that a bit is 1, given the state of two neighbours of its coefficient."""

    probabilities: Floats
    """By kind, band, and the neighbours' state: above and left, or for HH left and diagonal."""

    @property
    def identity(self) -> int:
        """The CRC-32 of the probabilities."""
        return zlib.crc32(self.probabilities.tobytes())

    @classmethod
    def count(cls, pictures: Iterable[Picture]) -> "Tables":
        """Counts the tables on those pictures' SPIHT bits, as the paper did on its own."""
        ones, totals = np.full(24, 0.5), np.ones(24)
        for picture in pictures:
            bits = spiht.encode(picture, 16 * picture.size)
            geometry = Geometry.of(picture)
            # A parser told of fewer planes stops at a higher threshold.
            finer = int(np.log2(_LAST_THRESHOLD / _core.SPIHT_STEP))
            entries = spiht.parser(geometry, max(bits.planes - finer, 0)).feed(bits.data)
            counted = entries >= 0
            ones += np.bincount(entries[counted], bits.data[counted], 24)
            totals += np.bincount(entries[counted], minlength=24)
        return cls((ones / totals).astype(np.float32).reshape(2, 3, 4))

    @classmethod
    def load(cls, path: files.PathLike) -> "Tables":
        """Reads a file of `jscd train priors`."""
        content = files.read(path, 2**16)
        with naming_input(path):
            return cls(_probabilities_in(content))

    def save(self, path: files.PathLike) -> None:
        """Writes a JSON file for load()."""
        stored: dict[str, Any] = {"version": _VERSION}
        for kind, table in zip(KINDS, self.probabilities.tolist(), strict=True):
            stored[kind] = dict(zip(BANDS, table, strict=True))
        files.write(path, json.dumps(stored, indent=2).encode())

    def priors(self, entries: np.ndarray) -> Llrs:
        """The LLRs of the entries that a parser reported; its -1 means no prior."""
        chances = self.probabilities.ravel()
        return np.append(np.log(chances / (1 - chances)), np.float32(0))[entries]


PUBLISHED = Tables(
    np.array(
        [
            [
                [0.337849, 0.388530, 0.367586, 0.395437],
                [0.325744, 0.320197, 0.446372, 0.496894],
                [0.307468, 0.383152, 0.374233, 0.411765],
            ],
            [
                [0.474526, 0.800900, 0.343023, 0.638158],
                [0.461607, 0.246191, 0.855081, 0.702602],
                [0.506315, 0.362981, 0.472422, 0.409639],
            ],
        ],
        np.float32,
    )
)


def as_tables(tables: Any) -> Tables:
    """A Tables, those in a file, or for nothing the paper's."""
    if isinstance(tables, Tables):
        return tables
    return Tables.load(tables) if tables else PUBLISHED


def _probabilities_in(content: bytes) -> Floats:
    try:
        stored = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not a file of priors: it is not JSON at line {error.lineno}: {error.msg}"
        ) from None
    except (ValueError, RecursionError):
        raise InputError("not a file of priors; `jscd train priors` makes one") from None
    if str(version := _field(stored, "version")) != str(_VERSION):
        raise InputError(f"priors format {version} needs a newer gr-jscd")
    return np.array([[_table(stored, kind, band) for band in BANDS] for kind in KINDS])


def _field(stored: Any, *names: str) -> Any:
    for depth, name in enumerate(names):
        if not isinstance(stored, dict) or name not in stored:
            raise InputError(f"not a file of priors: it lacks {'.'.join(names[: depth + 1])}")
        stored = stored[name]
    return stored


def _table(stored: Any, kind: str, band: str) -> Floats:
    listed = _field(stored, kind, band)
    with suppress(ValueError, TypeError, OverflowError), np.errstate(over="ignore"):
        values = np.array(listed, np.float32)
        if values.shape == (4,) and ((values > 0) & (values < 1)).all():
            return values
    raise InputError(f"{kind}.{band} needs four probabilities between 0 and 1")

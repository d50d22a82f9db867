"""Vector quantisation of 4x4 blocks with 256 codewords sorted by their mean."""

import functools
import zlib
from typing import Any

import numpy as np

from jscd.arrays import Bytes, Floats
from jscd.io import files, trained_files

SIDE = 4
CODEWORDS = 256
INDEX_BITS = 8

_WORD_BYTES = CODEWORDS * SIDE**2
_FILE_BYTES = _WORD_BYTES + CODEWORDS + 2 * CODEWORDS**2
_LOG_UNIT = 12
# Four neighbours say much the same, so each is believed less. It was set by trial, and
# `python -m benchmarks.constants` tries values on either side.
_TEMPER = 0.57
_SEARCH_BLOCKS = 4096


class Codebook:
    """The codewords' pixels, then as int8 twelfths of a nat: how common each index is, and how
    much likelier each is beside and below each other."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self.codewords = np.frombuffer(content, np.uint8, _WORD_BYTES).reshape(CODEWORDS, -1)
        self.identity = zlib.crc32(content[:_WORD_BYTES])

    @classmethod
    def of(cls, codewords: Bytes, prior: np.ndarray, affinities: np.ndarray) -> "Codebook":
        """From 256 x 16 pixels, each index's chance, and 2 x 256 x 256 ratios of chances."""
        logs = np.log(np.append(prior * CODEWORDS, affinities)) * _LOG_UNIT
        return cls(codewords.tobytes() + np.rint(logs).clip(-127, 127).astype(np.int8).tobytes())

    @classmethod
    def load(cls, path: files.PathLike) -> "Codebook":
        """Reads a file of `jscd train codebook`."""
        return cls(trained_files.load(path, "codebook", _FILE_BYTES))

    def save(self, path: files.PathLike) -> None:
        """Writes a file for load()."""
        trained_files.save(path, "codebook", self.content)

    @functools.cached_property
    def statistics(self) -> tuple[Floats, Floats]:
        """The prior, and the affinities to a neighbour on the left, right, above and below."""
        logs = np.frombuffer(self.content, np.int8, offset=_WORD_BYTES) / np.float32(_LOG_UNIT)
        across, down = np.exp(_TEMPER * logs[CODEWORDS:]).reshape(2, CODEWORDS, CODEWORDS)
        return np.exp(logs[:CODEWORDS]), np.array([across, across.T, down, down.T])

    def encode(self, plane: np.ndarray) -> Bytes:
        """The index of each 4x4 block of a plane, as rows by columns."""
        blocks = to_blocks(plane)
        return nearest(blocks.reshape(-1, SIDE**2), self.codewords).reshape(blocks.shape[:2])


def map_shape(height: int, width: int) -> tuple[int, int]:
    """The rows and columns of blocks in a plane of that size."""
    return -(-height // SIDE), -(-width // SIDE)


def to_blocks(plane: np.ndarray) -> np.ndarray:
    """Rows by columns by 16 pixels; the last row and column are repeated to fill their blocks."""
    padded = np.pad(plane, [(0, -side % SIDE) for side in plane.shape], "edge")
    rows, cols = map_shape(*plane.shape)
    return padded.reshape(rows, SIDE, cols, SIDE).swapaxes(1, 2).reshape(rows, cols, -1)


def from_blocks(blocks: np.ndarray, height: int, width: int) -> np.ndarray:
    """Undoes to_blocks(), for a plane of that size."""
    rows, cols, _ = blocks.shape
    return (
        blocks.reshape(rows, cols, SIDE, SIDE)
        .swapaxes(1, 2)
        .reshape(rows * SIDE, -1)[:height, :width]
    )


def nearest(vectors: np.ndarray, codewords: np.ndarray) -> Bytes:
    """For each row of 16 pixels, the index of the codeword with the least squared error."""
    words = codewords.astype(np.float32) - 128
    halves, indices = (words**2).sum(axis=1) / 2, np.empty(len(vectors), np.uint8)
    for start in range(0, len(vectors), _SEARCH_BLOCKS):
        part = slice(start, start + _SEARCH_BLOCKS)
        indices[part] = ((vectors[part].astype(np.float32) - 128) @ words.T - halves).argmax(axis=1)
    return indices


@functools.cache
def shipped_codebook() -> Codebook:
    """The package's codebook. It is part of the format."""
    return Codebook.load(trained_files.SHIPPED / "kodak.codebook")


def as_codebook(codebook: Any) -> Codebook:
    """A Codebook, the one in a file, or for nothing the shipped one."""
    if isinstance(codebook, Codebook):
        return codebook
    return Codebook.load(codebook) if codebook else shipped_codebook()

"""The container of trained models and codebooks: a kind, a version, a checksum, then zlib."""

import struct
import zlib
from pathlib import Path

from jscd.errors import InputError
from jscd.io import files

SHIPPED = Path(__file__).parents[1] / "data"

_MAGIC = b"JSCD"
_VERSION = 1
_HEAD = struct.Struct("<4s8sHI")
_MOST_BYTES = 2**22


def save(path: files.PathLike, kind: str, content: bytes) -> None:
    """Writes `content` under a header that names its `kind`, such as model or codebook."""
    head = _HEAD.pack(_MAGIC, kind.encode(), _VERSION, zlib.crc32(content))
    files.write(path, head + zlib.compress(content, 9))


def load(path: files.PathLike, kind: str, *sizes: int) -> bytes:
    """The content, which must be of that kind and of one of those sizes."""
    stored = files.read(path, _MOST_BYTES)
    if len(stored) < _HEAD.size or not stored.startswith(_MAGIC):
        raise InputError(f"{path}: not a {kind} file; `jscd train` makes one")
    _, stored_kind, version, checksum = _HEAD.unpack_from(stored)
    if stored_kind.rstrip(b"\0") != kind.encode():
        raise InputError(f"{path}: a jscd file, but not a {kind}")
    if version != _VERSION:
        raise InputError(f"{path}: {kind} format {version} needs a newer gr-jscd")
    try:
        content = zlib.decompressobj().decompress(stored[_HEAD.size :], _MOST_BYTES)
    except zlib.error:
        content = b""
    if not content or zlib.crc32(content) != checksum:
        raise InputError(f"{path}: the {kind} is damaged (its checksum fails)")
    if len(content) not in sizes:
        size = " or ".join(map(str, sizes))
        raise InputError(f"{path}: the {kind} does not match: {len(content)} bytes, not {size}")
    return content

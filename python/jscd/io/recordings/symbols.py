"""What someone else's modem has heard, from a file or a pipe."""

from collections.abc import Generator
from contextlib import closing

import numpy as np

from jscd.arrays import Floats, to_symbols
from jscd.io import files
from jscd.io.recordings.content import Content


def bytes_of(path: files.PathLike) -> Generator[bytes, None, None]:
    """As they come, with an empty chunk while a pipe is idle."""
    with files.naming(path), closing(Content(path)) as content:
        yield from content.chunks()


def modem_symbols(path: files.PathLike, is_packed: bool) -> Generator[Floats, None, None]:
    """From little-endian float32, or from bits that are packed with the first one highest."""
    held = b""
    with closing(bytes_of(path)) as chunks:
        for chunk in chunks:
            if is_packed:
                yield to_symbols(np.unpackbits(np.frombuffer(chunk, np.uint8)))
            else:
                held += chunk
                yield np.frombuffer(held, "<f4", len(held) // 4)
                held = held[len(held) // 4 * 4 :]

"""What someone else's modem has heard, from a file or a pipe."""

from collections.abc import Iterable, Iterator

import numpy as np

from jscd.arrays import Floats, to_symbols


def modem_symbols(chunks: Iterable[bytes], is_packed: bool) -> Iterator[Floats]:
    """From little-endian float32, or from bits that are packed with the first one highest."""
    held = b""
    for chunk in chunks:
        if is_packed:
            yield to_symbols(np.unpackbits(np.frombuffer(chunk, np.uint8)))
        else:
            held += chunk
            yield np.frombuffer(held, "<f4", len(held) // 4)
            held = held[len(held) // 4 * 4 :]

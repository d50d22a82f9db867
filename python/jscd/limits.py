"""Bounds on what is sent, so that nothing heard can ask too much of a receiver."""

MOST_SIDE = 65535
MOST_PIXELS = 2**26
MOST_SYMBOLS = 2**28
MOST_PACKED_BYTES = 2**24

_FREE_PIXELS = 2**20
_PIXELS_PER_SYMBOL = 128
_SAMPLES_PER_BIT_HEARD = 32


def least_symbols(pixels: int) -> int:
    """The shortest stream that may describe this many pixels."""
    return max(0, pixels - _FREE_PIXELS) // _PIXELS_PER_SYMBOL


def in_proportion(pixels: int, symbols: int, heard: int) -> bool:
    """Whether a header's claims are backed by enough symbols heard to be worth the memory."""
    return least_symbols(pixels) <= 4 * heard and symbols <= 2**22 + 64 * heard


def worth_estimating(samples: int, bits: int, heard: int) -> bool:
    """Whether enough was heard of a fixed-length code, whose decoder estimates every sample."""
    return samples <= _FREE_PIXELS + _SAMPLES_PER_BIT_HEARD * heard or bits <= 1.25 * heard

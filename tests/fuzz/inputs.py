"""What the fuzz targets share."""

import contextlib
import functools
import io
import zlib

import numpy as np

import jscd
from jscd.pictures import Geometry

TINY = np.arange(12 * 9, dtype=np.uint8).reshape(12, 9)

plain_errors = functools.partial(contextlib.suppress, jscd.InputError, jscd.NoPictureError)


class Input(io.BytesIO):
    """The fuzzer's bytes, read as numbers and arrays."""

    always_deep = False

    def is_deep(self, one_in):
        """Whether to take the slow way. A checksum decides, so the fuzzer cannot favour it.

        Short inputs never do, since the fuzzer makes the same ones again and again.
        """
        content = self.getvalue()
        return self.always_deep or (len(content) > 24 and zlib.crc32(content) % one_in == 0)

    def number(self, size=1):
        return int.from_bytes(self.read(size), "little")

    def any_size(self, bits):
        """A number of up to that many bits, with small ones as common as large."""
        return self.number(-(-bits // 8)) % 2**bits >> self.number() % bits

    def rest(self, kind=np.uint8):
        return np.frombuffer(self.read(), kind)

    def array(self, kind, count):
        size = count * np.dtype(kind).itemsize
        return np.frombuffer(self.read(size).ljust(size, b"\0"), kind)

    def geometry(self, is_large):
        width, height = (1 + self.number() % (most if is_large else 12) for most in (256, 64))
        return Geometry(width, height, 1 + 2 * (self.number() % 2))


def raise_unless_plain(error):
    with plain_errors():
        raise error

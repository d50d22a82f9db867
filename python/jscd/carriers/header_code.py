"""The code under which every carrier sends the header of a frame."""

from dataclasses import dataclass

import numpy as np

from jscd.arrays import Llrs, Symbols, to_symbols
from jscd.errors import InputError
from jscd.fec import crc, rcpc
from jscd.fields import pack_fields, unpack_fields

_RATE = 32


class NewerFrameError(InputError):
    """A frame is of a later version than this release knows."""


@dataclass(frozen=True)
class HeaderCode:
    """Fields of fixed `widths` in bits, with a CRC and RCPC at 8/32. The first is the version."""

    format_name: str
    widths: tuple[int, ...]
    newest: int = 1
    list_size: int = 32

    @property
    def length(self) -> int:
        """The values that a header takes."""
        return rcpc.coded_length(self._bits, _RATE)

    def encode(self, *fields: int) -> Symbols:
        """The header's values, with +1 for a bit of 1."""
        packet = crc.append(pack_fields(fields, self.widths)[None])
        return to_symbols(rcpc.encode(packet, _RATE)[0])

    def decode(self, llrs: Llrs) -> list[int] | None:
        """The fields, or None if no likely path passes the CRC. Raises NewerFrameError."""
        if (packet := rcpc.list_decode(llrs, self._bits, _RATE, self.list_size)) is None:
            return None
        fields = unpack_fields(packet, self.widths)
        # Far down the list, noise passes the CRC too often to be worth a warning.
        if fields[0] > self.newest and rcpc.list_decode(llrs, self._bits, _RATE, 1) is not None:
            raise NewerFrameError(f"{self.format_name} format {fields[0]} needs a newer gr-jscd")
        return fields

    @property
    def _bits(self) -> int:
        return sum(self.widths) + crc.CRC_BITS


def evidence(llrs: Llrs, values: Symbols) -> float:
    """By how many nats those values of +1 and -1 are likelier than random ones."""
    return float((np.log(2) - np.logaddexp(0, -llrs * values)).sum())

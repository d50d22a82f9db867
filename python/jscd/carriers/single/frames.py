"""The frame: two chirps, then data woven with pilots and a header that says where it belongs."""

import functools
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jscd import _core, limits
from jscd.arrays import Bits, Floats, Samples, fit, to_symbols
from jscd.channels import Soft
from jscd.fec import crc, rcpc
from jscd.schemes.header import pack_fields, unpack_fields

MODULATIONS = {"bpsk": 1, "qpsk": 2}
ROLL_OFF = _core.ROLL_OFF
FRAME = 8064
CHIRP = 128
HEAD = 1920
"""The chirps and the header lie within this many symbols, and no frame is shorter."""
GUARD = 32
"""Silent symbols after a pass, in which the filters at both ends empty."""

_VERSION = 1
_WIDTHS = (4, 1, 32, 29, 16)
_PACKET_BITS = sum(_WIDTHS) + crc.CRC_BITS
_HEADER_RATE = 32
_LIST_SIZE = 32
_PILOT_SPACING = 32

_PLACES = np.arange(2 * CHIRP, FRAME)
_PILOTS = _PLACES[_PLACES % _PILOT_SPACING == 16]
_HEADER = _PLACES[(_PLACES % 4 == 2) & (_PLACES < HEAD)]
_DATA = np.setdiff1d(_PLACES, np.append(_PILOTS, _HEADER))
_SCRAMBLER = to_symbols(_core.permutation(2 * FRAME, 1) & 1).reshape(FRAME, 2)
_DATA_SCRAMBLER = {bits: _SCRAMBLER[_DATA, :bits].ravel() for bits in MODULATIONS.values()}
_HEADER_ORDER = _HEADER[_core.permutation(_HEADER.size, 0)]


def chirp(times: np.ndarray) -> Samples:
    """The rising chirp, at times in symbols from its middle."""
    return np.exp(1j * np.pi * times**2 / CHIRP).astype(np.complex64)


@functools.cache
def pilots() -> Samples:
    """The symbols of every frame, with zeros for the header and the data."""
    known = np.zeros(FRAME, np.complex64)
    known[:CHIRP] = chirp(np.arange(CHIRP) - (CHIRP - 1) / 2)
    known[CHIRP : 2 * CHIRP] = known[:CHIRP].conj()
    known[_PILOTS] = _SCRAMBLER[_PILOTS, 0]
    return known


class FrameHeader(NamedTuple):
    bits_per_symbol: int
    fingerprint: int
    """The CRC-32 of the stream's bits: passes of one picture share it, and nothing else does."""
    total: int
    """The bits in the whole stream."""
    number: int

    @property
    def offset(self) -> int:
        return self.number * _DATA.size * self.bits_per_symbol

    @property
    def bits(self) -> int:
        return min(self.total - self.offset, _DATA.size * self.bits_per_symbol)

    @property
    def length(self) -> int:
        """In symbols: the last frame ends with the block of its last bit."""
        last = int(_DATA[(self.bits - 1) // self.bits_per_symbol])
        return max((last // _PILOT_SPACING + 1) * _PILOT_SPACING, HEAD)

    def following(self) -> "FrameHeader | None":
        after = self._replace(number=self.number + 1)
        return after if after.bits > 0 else None

    def preceding(self) -> "FrameHeader | None":
        return self._replace(number=self.number - 1) if self.number else None

    def known(self) -> Samples:
        """The frame's symbols, with zeros for the data."""
        fields = (_VERSION, self.bits_per_symbol - 1, self.fingerprint, self.total, self.number)
        coded = rcpc.encode(crc.append(pack_fields(fields, _WIDTHS)[None]), _HEADER_RATE)[0]
        known = pilots().copy()
        known[_HEADER_ORDER] = to_symbols(coded) * _SCRAMBLER[_HEADER_ORDER, 0]
        return known[: self.length]


def read_header(weighted: Samples) -> FrameHeader | None:
    llrs = weighted[_HEADER_ORDER].real * _SCRAMBLER[_HEADER_ORDER, 0]
    packet = rcpc.list_decode(llrs, _PACKET_BITS, _HEADER_RATE, _LIST_SIZE)
    if packet is None:
        return None
    version, qpsk, *rest = unpack_fields(packet, _WIDTHS)
    header = FrameHeader(1 + qpsk, *rest)
    return (
        header
        if version == _VERSION and header.bits > 0 and header.total <= limits.MOST_SYMBOLS
        else None
    )


def evidence_for(header: FrameHeader, weighted: Samples) -> float:
    """How many nats likelier it is that this header was sent than random bits."""
    agreement = weighted[_HEADER].real * header.known()[_HEADER].real
    return float((np.log(2) - np.logaddexp(0, -agreement)).sum())


def read_data(header: FrameHeader, weighted: Samples, snrs: Floats) -> Soft:
    """The frame's part of the stream, from its weighted symbols and each block's Es/N0."""
    per_symbol = header.bits_per_symbol
    places = _DATA[: -(-header.bits // per_symbol)]
    data = weighted[places]
    llrs = data.real if per_symbol == 1 else data.view(np.float32) * 0.5**0.5
    precision = np.repeat(snrs[places // _core.BLOCK] * np.float32(2 / per_symbol), per_symbol)
    return Soft(llrs * _DATA_SCRAMBLER[per_symbol][: llrs.size], precision)[: header.bits]


def modulate(bits: Bits, modulation: str) -> Iterator[Samples]:
    """One pass of a stream: each frame's symbols, then the guard."""
    per_symbol = MODULATIONS[modulation]
    header: FrameHeader | None = FrameHeader(
        per_symbol, zlib.crc32(np.packbits(bits).data), bits.size, 0
    )
    while header:
        frame = header.known()
        places = _DATA[frame.size > _DATA]
        data = to_symbols(fit(bits[header.offset :], places.size * per_symbol))
        data *= _DATA_SCRAMBLER[per_symbol][: data.size]
        frame[places] = data if per_symbol == 1 else data.view(np.complex64) * 0.5**0.5
        yield frame
        header = header.following()
    yield np.zeros(GUARD, np.complex64)


def bits_carried(air_symbols: int, modulation: str) -> int:
    """The longest stream whose pass fits in that many symbols.

    >>> bits_carried(131072, "bpsk")
    115657
    """
    frames, rest = divmod(max(air_symbols - GUARD, 0), FRAME)
    in_last = np.searchsorted(_DATA, rest - rest % _PILOT_SPACING) if rest >= HEAD else 0
    return int(frames * _DATA.size + in_last) * MODULATIONS[modulation]


def air_symbols(bits: int, modulation: str) -> int:
    """The length of a pass of a stream of that many bits."""
    per_symbol = MODULATIONS[modulation]
    last = FrameHeader(per_symbol, 0, bits, (bits - 1) // (_DATA.size * per_symbol))
    return last.number * FRAME + last.length + GUARD

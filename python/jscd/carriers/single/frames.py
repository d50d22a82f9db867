"""The frame: two chirps, then data woven with pilots and a header that says where it belongs."""

import functools
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jscd import _core, limits
from jscd.arrays import Floats, Samples, fit, to_complex, to_symbols
from jscd.carriers.header_code import HeaderCode, evidence
from jscd.channels import Soft

BITS_A_SYMBOL = {"bpsk": 1, "qpsk": 2}
ROLL_OFF = _core.ROLL_OFF
FRAME = 8064
CHIRP = 128
OPENING = 2 * CHIRP
HEAD = 1920
"""The opening and the header lie within this many symbols, and no frame is shorter."""
GUARD = 32
"""Silent symbols after a pass, in which the filters at both ends empty."""

COMPLEX = "complex"
"""The mapping for any complex symbols of unit mean energy, in frames of version 2."""

_FIELDS = (4, 1, 32, 29, 16)
_PILOT_SPACING = 32

_PLACES = np.arange(OPENING, FRAME)
_PILOTS = _PLACES[_PLACES % _PILOT_SPACING == 16]
_HEADER = _PLACES[(_PLACES % 4 == 2) & (_PLACES < HEAD)]
# Version 2 has no decisions to help it. Its further pilots are irregular, so they show an alias.
_LATE = np.arange(HEAD // 64, FRAME // 64)
_MORE_PILOTS = 64 * _LATE + _core.permutation(64, 2)[_LATE % 64]
_DATA = {1: np.setdiff1d(_PLACES, np.append(_PILOTS, _HEADER))}
_DATA[2] = np.setdiff1d(_DATA[1], _MORE_PILOTS)
_SCRAMBLER = to_symbols(_core.permutation(2 * FRAME, 1) & 1).reshape(FRAME, 2)
_HEADER_ORDER = _HEADER[_core.permutation(_HEADER.size, 0)]


def chirp(times: np.ndarray) -> Samples:
    """The rising chirp, at times in symbols from its middle."""
    return np.exp(1j * np.pi * times**2 / CHIRP).astype(np.complex64)


class FrameHeader(NamedTuple):
    """What each frame says of itself."""

    per_symbol: int
    """The stream's real values in each symbol."""
    fingerprint: int
    """The CRC-32 of the stream: passes of one picture share it, and nothing else does."""
    total: int
    """The values in the whole stream."""
    number: int
    version: int = 1

    @classmethod
    def first(cls, mapping: str, total: int, fingerprint: int = 0) -> "FrameHeader":
        """The header of a pass's first frame."""
        if mapping == COMPLEX:
            return cls(2, fingerprint, total, 0, 2)
        return cls(BITS_A_SYMBOL[mapping], fingerprint, total, 0)

    @property
    def decided_bits(self) -> int:
        """The bits in a symbol that a receiver can decide on, or 0 if it may be anything."""
        return self.per_symbol if self.version == 1 else 0

    @property
    def room(self) -> int:
        """The values in a full frame."""
        return _DATA[self.version].size * self.per_symbol

    @property
    def offset(self) -> int:
        """The place of the frame's first value in the stream."""
        return self.number * self.room

    @property
    def values(self) -> int:
        """How many of the stream's values this frame holds."""
        return min(self.total - self.number * (room := self.room), room)

    @property
    def places(self) -> np.ndarray:
        """The places of the symbols that hold those values."""
        return _DATA[self.version][: -(-self.values // self.per_symbol)]

    @property
    def length(self) -> int:
        """The frame's symbols. The last frame ends with the block of its last value."""
        last = _DATA[self.version].item((self.values - 1) // self.per_symbol)
        return max((last // _PILOT_SPACING + 1) * _PILOT_SPACING, HEAD)

    def following(self) -> "FrameHeader | None":
        """The header of the next frame of the pass, if there is one."""
        after = self._replace(number=self.number + 1)
        return after if after.values > 0 else None

    def preceding(self) -> "FrameHeader | None":
        """The header of the frame before, if there is one."""
        return self._replace(number=self.number - 1) if self.number else None


class Framing:
    """The frames of one waveform. They differ in their opening, and have versions of their own.

    With no `opening` given, it is the scrambler's signs. `kinds` are pairs of a version and the
    values in a symbol.
    """

    def __init__(self, name: str, opening: Samples | None, kinds: set[tuple[int, int]]) -> None:
        self._code, self._kinds = HeaderCode(name, _FIELDS, newest=max(kinds)[0]), kinds
        self.pilots = np.zeros(FRAME, np.complex64)
        """The symbols of every frame, with zeros for the header and the data."""
        self.pilots[:OPENING] = _SCRAMBLER[:OPENING, 0] if opening is None else opening
        self.pilots[_PILOTS] = _SCRAMBLER[_PILOTS, 0]

    def known(self, header: FrameHeader) -> Samples:
        """The frame's symbols, with zeros for the data."""
        place = header.fingerprint, header.total, header.number
        known, coded = (
            self.pilots.copy(),
            self._code.encode(header.version, header.per_symbol - 1, *place),
        )
        known[_HEADER_ORDER] = coded * _SCRAMBLER[_HEADER_ORDER, 0]
        if header.version == 2:
            known[_MORE_PILOTS] = _SCRAMBLER[_MORE_PILOTS, 0]
        return known[: header.length]

    def read_header(self, weighted: Samples) -> FrameHeader | None:
        """The header in a frame's weighted symbols, or None. Raises NewerFrameError."""
        llrs = weighted[_HEADER_ORDER].real * _SCRAMBLER[_HEADER_ORDER, 0]
        if not (fields := self._code.decode(llrs)):
            return None
        version, qpsk, fingerprint, total, number = fields
        header = FrameHeader(1 + qpsk, fingerprint, total, number, version)
        is_known = (version, header.per_symbol) in self._kinds
        return header if is_known and header.values > 0 and total <= limits.MOST_SYMBOLS else None

    def evidence_for(self, header: FrameHeader, weighted: Samples) -> float:
        """How many nats likelier it is that this header was sent than random bits."""
        return evidence(weighted[_HEADER].real, self.known(header)[_HEADER].real)


_RISING = chirp(np.arange(CHIRP) - (CHIRP - 1) / 2)
CHIRPED = Framing("frame", np.append(_RISING, _RISING.conj()), {(1, 1), (1, 2), (2, 2)})
"""The single carrier's."""


def read_data(header: FrameHeader, weighted: Samples, snrs: Floats) -> Soft:
    """The frame's part of the stream, from its weighted symbols and each block's Es/N0."""
    per_symbol, places = header.per_symbol, header.places
    data = weighted.take(places)
    evidence = data.real if per_symbol == 1 else data.view(np.float32) * 0.5**0.5
    precision = (snrs * np.float32(2 / per_symbol)).repeat(
        _values_by_block(header.version, per_symbol)[: snrs.size]
    )
    signs = _scrambler(header.version, per_symbol)[: evidence.size]
    return Soft((evidence * signs)[: header.values], precision[: header.values])


def modulate(stream: np.ndarray, mapping: str, framing: Framing = CHIRPED) -> Iterator[Samples]:
    """One pass of a stream of bits, or of complex symbols: each frame's symbols, then the guard."""
    is_complex = mapping == COMPLEX
    values = np.ascontiguousarray(stream, np.complex64).view(np.float32) if is_complex else stream
    fingerprint = zlib.crc32((values if is_complex else np.packbits(stream)).data)
    header: FrameHeader | None = FrameHeader.first(mapping, values.size, fingerprint)
    while header:
        frame, places = framing.known(header), _DATA[header.version]
        places = places[frame.size > places]
        part = fit(values[header.offset :], places.size * header.per_symbol)
        signs = _scrambler(header.version, header.per_symbol)[: part.size]
        if is_complex:
            frame[places] = (part * signs).view(np.complex64)
        else:
            data = to_symbols(part) * signs
            frame[places] = data if header.per_symbol == 1 else to_complex(data)
        yield frame
        header = header.following()
    yield np.zeros(GUARD, np.complex64)


def values_carried(air_symbols: int, mapping: str) -> int:
    """The real values in the longest stream whose pass fits in that many symbols.

    >>> values_carried(131072, "bpsk")
    115657
    """
    header = FrameHeader.first(mapping, 0)
    frames, rest = divmod(max(air_symbols - GUARD, 0), FRAME)
    in_last = np.searchsorted(_DATA[header.version], rest - rest % _PILOT_SPACING) * (rest >= HEAD)
    return frames * header.room + int(in_last) * header.per_symbol


def air_symbols(values: int, mapping: str) -> int:
    """The length of a pass of a stream of that many real values."""
    first = FrameHeader.first(mapping, values)
    last = first._replace(number=(values - 1) // first.room)
    return last.number * FRAME + last.length + GUARD


@functools.cache
def _values_by_block(version: int, per_symbol: int) -> np.ndarray:
    return np.bincount(_DATA[version] // _core.BLOCK) * per_symbol


@functools.cache
def _scrambler(version: int, per_symbol: int) -> Floats:
    return _SCRAMBLER[_DATA[version], :per_symbol].ravel()

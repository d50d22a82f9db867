"""Weaves the header's copies into a stream, and finds them again in its LLRs."""

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from jscd import _core, limits
from jscd.arrays import Bits, Llrs, Samples, Symbols, to_complex, to_symbols
from jscd.channels import Soft
from jscd.errors import InputError, NoPictureError
from jscd.fec import crc, rcpc
from jscd.labels import Label
from jscd.schemes import header as headers
from jscd.schemes import misalignments
from jscd.schemes.calibration import calibrated, true_scale
from jscd.schemes.header import BINARY, COPIES, CORE_BITS, Header

_NO_LABEL = Label()
_RATE = 32
_LIST_SIZE = 32
_CORE_PACKET = CORE_BITS + crc.CRC_BITS
CORE_SYMBOLS = rcpc.coded_length(_CORE_PACKET, _RATE)
_GATHERED_STRIDE = 8
_LOUDEST = 5  # times the median
_MOST_MISALIGNED_COPIES = 8
_LEAST_EBN0 = 2.5  # as a power ratio: 4 dB, well above what any payload needs
# Few enough to try them all, since a receiver does not know the stream's length.
STRIDES = sorted({leading << shift for leading in range(1, 16) for shift in range(17)})


def copies_for(snr: float) -> int:
    """How many copies the header needs to be read at that Es/N0 a value, in dB."""
    return next((n for n in COPIES if 4 * n * 10 ** (snr / 10) >= _LEAST_EBN0), COPIES[-1])


def header_symbols(parameters: tuple[int, ...], copies: int, label: Label = _NO_LABEL) -> int:
    """The real values that a header takes."""
    bits = 8 * len(headers.parameter_bytes(parameters, label))
    return copies * (CORE_SYMBOLS + rcpc.coded_length(bits + crc.CRC_BITS, _RATE))


def insert_header(header: Header, payload: Symbols) -> np.ndarray:
    """The whole stream: the payload's values with the header's among them.

    Complex symbols are scaled down if their mean energy would pass 1.
    """
    symbols = payload.size + header_symbols(header.parameters, header.copies, header.label)
    if symbols > limits.MOST_SYMBOLS:
        raise InputError(f"{symbols} symbols are over the limit of {limits.MOST_SYMBOLS}")
    core, parameters = (_protect(part, header.copies) for part in headers.pack(header, symbols))
    places = _places(symbols, header.copies, header.spread, parameters.size)
    stream = np.empty(symbols, np.float32)
    stream[places] = to_symbols(np.concatenate([core, parameters]))
    stream[_payload_mask(symbols, places)] = payload
    if header.version == BINARY:
        return stream
    stream /= np.float32(max(np.einsum("i,i", stream, stream, dtype=float) / symbols, 1) ** 0.5)
    return to_complex(stream)


def read_header(heard: Soft | Llrs | Samples, has_length: bool = False) -> tuple[Header, Soft]:
    """The header, and the payload's Soft: whole in length, finite and true in scale.

    Values of unknown precision may also be a few places off, upside down or, in pairs, turned.
    If it `has_length` just as it was sent, no other length is tried.
    """
    soft = Soft.of(heard)
    if not np.isfinite(soft.evidence).all():
        soft = Soft(np.nan_to_num(soft.evidence, posinf=32, neginf=-32), soft.precision)
    llrs, problem = soft.evidence, "no stream header was found"
    searches = [_likely_cores] if has_length else [_likely_cores, _other_cores]
    in_place = ((soft, *found) for search in searches for found in search(llrs))
    for values, core_bits, stride in itertools.chain(in_place, _misaligned_cores(soft)):
        if not _fits(core_bits, stride):
            continue
        try:
            return _read_rest(values, core_bits[:CORE_BITS])
        except InputError as error:
            problem = f"the stream's header cannot be used: {error}"
    raise NoPictureError(problem)


@functools.cache
def core_places(copies: int) -> np.ndarray:
    """Where each of the core's coded bits lies in each of its first copies, in strides."""
    order = _order(CORE_SYMBOLS, copies).reshape(copies, -1)
    return order.argsort(axis=1) + CORE_SYMBOLS * np.arange(copies)[:, None]


def core_length(core: Llrs, stride: int) -> int | None:
    """The stream's length, if these are its core's values at that stride, either way up."""
    combined = _combine(np.nan_to_num(core), CORE_SYMBOLS)
    packets = rcpc.viterbi(np.array([combined, -combined]), _CORE_PACKET, _RATE)
    good = (packet[:CORE_BITS] for packet in packets[crc.passes(packets)])
    lengths = (headers.unpack_core(bits).symbols for bits in good if _fits(bits, stride))
    return next((length for length in lengths if length <= limits.MOST_SYMBOLS), None)


def _fits(core_bits: Bits, stride: int) -> bool:
    """Whether a core says that it lies where it was found."""
    core = headers.unpack_core(core_bits[:CORE_BITS])
    return stride == _stride(core.symbols, COPIES[core.copies_index], core.spread)


def _read_rest(soft: Soft, core_bits: Bits) -> tuple[Header, Soft]:
    core = headers.unpack_core(core_bits)
    if not BINARY <= core.version <= headers.NEWEST:
        raise InputError(f"stream format {core.version} needs a newer gr-jscd")
    copies, bits = COPIES[core.copies_index], 8 * core.parameter_bytes + crc.CRC_BITS
    length = rcpc.coded_length(bits, _RATE)
    if (
        not core.parameter_bytes
        or not copies * (CORE_SYMBOLS + length) <= core.symbols <= limits.MOST_SYMBOLS
    ):
        raise InputError("its length is impossible")
    if not limits.in_proportion(
        core.width * core.height, core.symbols, np.count_nonzero(soft.evidence != 0)
    ):
        raise InputError(f"too little was heard for a {core.width}x{core.height} picture")
    soft = soft.fitted(core.symbols)
    places = _places(core.symbols, copies, core.spread, copies * length)
    heard = soft.evidence[places]
    packet = rcpc.list_decode(
        _combine(heard[copies * CORE_SYMBOLS :], length), bits, _RATE, _LIST_SIZE
    )
    if packet is None:
        raise InputError("its parameters did not arrive")
    parameters = packet[: -crc.CRC_BITS]
    known = np.concatenate([_protect(core_bits, copies), _protect(parameters, copies)])
    header, mask = headers.unpack(core, parameters), _payload_mask(core.symbols, places)
    if core.is_complex:
        return header, calibrated(soft, places, to_symbols(known), mask)
    scale = true_scale(heard, known)
    return header, soft[mask] if scale == 1 else soft[mask].scaled(scale)


def _likely_placings(symbols: int) -> list[tuple[int, int]]:
    """The copies and the stride that a stream of that length may have."""
    placings = ((n, _stride(symbols, n, spread)) for n in COPIES for spread in (True, False))
    return list(dict.fromkeys(placings))


def _likely_cores(llrs: Llrs) -> Iterator[tuple[Bits, int]]:
    """Each core that passes its CRC where a stream of this length has one, and its stride."""
    for copies, stride in _likely_placings(llrs.size):
        combined = _combine(llrs[:: max(stride, 1)][: copies * CORE_SYMBOLS], CORE_SYMBOLS)
        if (packet := rcpc.list_decode(combined, _CORE_PACKET, _RATE, _LIST_SIZE)) is not None:
            yield packet, stride


def _other_cores(llrs: Llrs) -> Iterator[tuple[Bits, int]]:
    """The same at every other placing, for a stream that was cut short or runs on."""
    others = [
        (copies, stride)
        for stride in STRIDES
        for copies, fewer in zip(COPIES, (0, *COPIES), strict=False)
        if llrs.size > stride * max(fewer * CORE_SYMBOLS, _CORE_PACKET)
    ]
    rows = [_combine(llrs[::stride][: n * CORE_SYMBOLS], CORE_SYMBOLS) for n, stride in others]
    packets = rcpc.viterbi(np.reshape(rows, (-1, CORE_SYMBOLS)), _CORE_PACKET, _RATE)
    for index in np.flatnonzero(crc.passes(packets)):
        yield packets[index], others[index][1]


def _misaligned_cores(soft: Soft) -> Iterator[tuple[Soft, Bits, int]]:
    """The same for a stream that other people's blocks have delayed, inverted or turned. Each comes
    with the values put right."""
    if soft.precision is not None:
        return
    for copies, stride in _likely_placings(soft.size):
        if not stride or copies > _MOST_MISALIGNED_COPIES:
            continue
        places = core_places(copies) * stride
        rows = functools.reduce(
            np.add, (misalignments.each_at(soft.evidence, copy) for copy in places)
        )
        packets = rcpc.viterbi(np.array(list(map(_levelled, rows))), _CORE_PACKET, _RATE)
        found = np.flatnonzero(crc.passes(packets))
        agreement = np.einsum(
            "ij,ij->i", rows[found], to_symbols(rcpc.encode(packets[found], _RATE))
        )
        for index in found[np.argsort(-agreement)]:
            misalignment = misalignments.MISALIGNMENTS[index]
            is_complex = headers.unpack_core(packets[index][:CORE_BITS]).is_complex
            # On an even stride, a quarter turn looks like a delay of one value.
            is_possible = misalignment.delay % 2 == 0 if is_complex else not misalignment.turn.imag
            if is_possible and _fits(packets[index], stride):
                yield Soft(misalignment.undo(soft.evidence)), packets[index], stride


def _stride(symbols: int, copies: int, spread: int) -> int:
    widest = symbols // (copies * CORE_SYMBOLS)
    dropped = max(widest.bit_length() - 4, 0)
    return widest >> dropped << dropped if spread else min(widest, _GATHERED_STRIDE)


def _places(symbols: int, copies: int, spread: int, parameter_symbols: int) -> np.ndarray:
    """The core takes every stride-th symbol; the parameters are spaced evenly among the rest."""
    stride, count = _stride(symbols, copies, spread), copies * CORE_SYMBOLS
    core = np.arange(count) * stride
    rest = symbols - count if spread else min(symbols - count, _GATHERED_STRIDE * parameter_symbols)
    among_rest = np.arange(parameter_symbols, dtype=np.int64) * rest // parameter_symbols
    among_rest = among_rest.astype(np.intp)
    cores_before = np.searchsorted(core - np.arange(count), among_rest, side="right")
    return np.concatenate([core, among_rest + cores_before])


def _payload_mask(symbols: int, places: np.ndarray) -> np.ndarray:
    mask = np.ones(symbols, bool)
    mask[places] = False
    return mask


@functools.lru_cache(maxsize=32)
def _order(length: int, copies: int) -> np.ndarray:
    """Each copy is shuffled in its own way, so that a dropout takes different bits of each."""
    return np.concatenate([_core.permutation(length, copy) for copy in range(copies)]).astype(
        np.intp
    )


def _protect(bits: Bits, copies: int) -> Bits:
    coded = rcpc.encode(crc.append(bits[None]), _RATE)[0]
    return coded[_order(coded.size, copies)]


def _combine(heard: Llrs, length: int) -> Llrs:
    """The copies' sum, at a scale that suits the decoder whatever scale they came at."""
    order = _order(length, max(-(-heard.size // length), 1))
    # One impulse must not outvote all the other copies of its bit.
    limited = _within(heard.astype(float), _LOUDEST * _median_size(heard))
    return _levelled(np.bincount(order[: heard.size], limited, length))


def _levelled(values: np.ndarray) -> Llrs:
    """With the median of their sizes at 2."""
    return _within(values * (2 / (_median_size(values) or 1)), 64).astype(np.float32)


def _median_size(values: np.ndarray) -> float:
    """Among those that are no erasure, or 0 if all are."""
    sizes = np.abs(values[values != 0])
    if not sizes.size:
        return 0
    sizes.partition(middle := sizes.size // 2)
    return float(sizes[middle])


def _within(values: np.ndarray, limit: float) -> np.ndarray:
    """On so few values, np.clip() takes several times as long."""
    return np.minimum(np.maximum(values, -limit), limit)

"""Weaves the header's copies into a stream, and finds them again in its LLRs."""

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from jscd import _core, limits
from jscd.arrays import Bits, Llrs, Symbols, to_symbols
from jscd.channels import Soft
from jscd.errors import InputError, NoPictureError
from jscd.fec import crc, rcpc
from jscd.schemes import header as fields
from jscd.schemes.calibration import true_scale
from jscd.schemes.header import COPIES, CORE_BITS, Header

_RATE = 32
_LIST_SIZE = 32
_CORE_PACKET = CORE_BITS + crc.CRC_BITS
_CORE_SYMBOLS = rcpc.coded_length(_CORE_PACKET, _RATE)
_GATHERED_STRIDE = 8
_LEAST_EBN0 = 2.5  # as a power ratio: 4 dB, well above what any payload needs
# Few enough to try them all, since a receiver does not know the stream's length.
_STRIDES = sorted({leading << shift for leading in range(1, 16) for shift in range(17)})


def copies_for(snr: float) -> int:
    """How many copies the header needs to be read at that Es/N0."""
    return next((n for n in COPIES if 4 * n * 10 ** (snr / 10) >= _LEAST_EBN0), COPIES[-1])


def header_symbols(parameters: tuple[int, ...], copies: int) -> int:
    bits = 8 * len(fields.pack_numbers(parameters))
    return copies * (_CORE_SYMBOLS + rcpc.coded_length(bits + crc.CRC_BITS, _RATE))


def insert_header(header: Header, payload: Symbols) -> Symbols:
    """The whole stream: the payload's values with the header's among them."""
    symbols = payload.size + header_symbols(header.parameters, header.copies)
    if symbols > limits.MOST_SYMBOLS:
        raise InputError(f"{symbols} symbols are over the limit of {limits.MOST_SYMBOLS}")
    core, parameters = (_protect(part, header.copies) for part in fields.pack(header, symbols))
    places = _places(symbols, header.copies, header.spread, parameters.size)
    stream = np.empty(symbols, np.float32)
    stream[places] = to_symbols(np.concatenate([core, parameters]))
    stream[_payload_mask(symbols, places)] = payload
    return stream


def read_header(heard: Soft | Llrs) -> tuple[Header, Soft]:
    """The header, and the payload's Soft: whole in length, finite and true in scale."""
    soft = Soft.of(heard)
    if not np.isfinite(soft.evidence).all():
        soft = Soft(np.nan_to_num(soft.evidence, posinf=32, neginf=-32), soft.precision)
    llrs, problem = soft.evidence, "no stream header was found"
    for core_bits, stride in itertools.chain(_likely_cores(llrs), _other_cores(llrs)):
        if not _fits(core_bits, stride):
            continue
        try:
            return _read_rest(soft, core_bits[:CORE_BITS])
        except InputError as error:
            problem = f"the stream's header cannot be used: {error}"
    if any(_fits(core, stride) for core, stride in _likely_cores(-llrs)):
        problem = "the values have the opposite sign: an LLR must be positive for bit 1"
    raise NoPictureError(problem)


def _fits(core_bits: Bits, stride: int) -> bool:
    """Whether a core says that it lies where it was found."""
    core = fields.unpack_core(core_bits[:CORE_BITS])
    return stride == _stride(core.symbols, COPIES[core.copies_index], core.spread)


def _read_rest(soft: Soft, core_bits: Bits) -> tuple[Header, Soft]:
    core = fields.unpack_core(core_bits)
    if core.version != fields.VERSION:
        raise InputError(f"stream format {core.version} needs a newer gr-jscd")
    copies, bits = COPIES[core.copies_index], 8 * core.parameter_bytes + crc.CRC_BITS
    length = rcpc.coded_length(bits, _RATE)
    if (
        not core.parameter_bytes
        or not copies * (_CORE_SYMBOLS + length) <= core.symbols <= limits.MOST_SYMBOLS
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
        _combine(heard[copies * _CORE_SYMBOLS :], length), bits, _RATE, _LIST_SIZE
    )
    if packet is None:
        raise InputError("its parameters did not arrive")
    parameters = packet[: -crc.CRC_BITS]
    known = np.concatenate([_protect(core_bits, copies), _protect(parameters, copies)])
    payload = soft[_payload_mask(core.symbols, places)]
    if (scale := true_scale(heard, known)) != 1:
        payload = payload.scaled(scale)
    return fields.unpack(core, parameters), payload


def _likely_cores(llrs: Llrs) -> Iterator[tuple[Bits, int]]:
    """Each core that passes its CRC where a stream of this length has one, and its stride."""
    likely = [(n, _stride(llrs.size, n, spread)) for n in COPIES for spread in (True, False)]
    for copies, stride in dict.fromkeys(likely):
        combined = _combine(llrs[:: max(stride, 1)][: copies * _CORE_SYMBOLS], _CORE_SYMBOLS)
        if (packet := rcpc.list_decode(combined, _CORE_PACKET, _RATE, _LIST_SIZE)) is not None:
            yield packet, stride


def _other_cores(llrs: Llrs) -> Iterator[tuple[Bits, int]]:
    """The same at every other placing, for a stream that was cut short or runs on."""
    others = [
        (copies, stride)
        for stride in _STRIDES
        for copies, fewer in zip(COPIES, (0, *COPIES), strict=False)
        if llrs.size > stride * max(fewer * _CORE_SYMBOLS, _CORE_PACKET)
    ]
    rows = [_combine(llrs[::stride][: n * _CORE_SYMBOLS], _CORE_SYMBOLS) for n, stride in others]
    packets = rcpc.viterbi(np.reshape(rows, (-1, _CORE_SYMBOLS)), _CORE_PACKET, _RATE)
    for index in np.flatnonzero(crc.passes(packets)):
        yield packets[index], others[index][1]


def _stride(symbols: int, copies: int, spread: int) -> int:
    widest = symbols // (copies * _CORE_SYMBOLS)
    dropped = max(widest.bit_length() - 4, 0)
    return widest >> dropped << dropped if spread else min(widest, _GATHERED_STRIDE)


def _places(symbols: int, copies: int, spread: int, parameter_symbols: int) -> np.ndarray:
    """The core takes every stride-th symbol; the parameters are spaced evenly among the rest."""
    stride, count = _stride(symbols, copies, spread), copies * _CORE_SYMBOLS
    core = np.arange(count) * stride
    rest = symbols - count if spread else min(symbols - count, _GATHERED_STRIDE * parameter_symbols)
    among_rest = np.arange(parameter_symbols) * rest // parameter_symbols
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
    total = np.bincount(order[: heard.size], heard, length)
    sizes = np.sort(np.abs(total[total != 0]))
    return (
        (total * (2 / sizes[sizes.size // 2]) if sizes.size else total)
        .clip(-64, 64)
        .astype(np.float32)
    )

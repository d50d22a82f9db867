"""What the scalar and VQ schemes share: a natural length, and an optional ride on the RCPC code."""

import numpy as np

from jscd import limits
from jscd.arrays import Bits, Llrs, Picture, fit, to_symbols
from jscd.errors import NoPictureError
from jscd.fec import rcpc
from jscd.fec.coding import Coding
from jscd.fec.interleaver import deinterleave, gather, scatter
from jscd.fec.protection import Protection
from jscd.options import Option
from jscd.pictures import Geometry
from jscd.schemes import weaving
from jscd.schemes.base import Decoded, Payload, expect, unpack_coding
from jscd.schemes.budget import Budget

RCPC_RATE = Option(
    "rcpc_rate", rcpc.parse_rate, None, "RATE", "also protect the bits, at a rate such as 8/16"
)

_PACKET_BITS = 1024
_INTERLEAVER = 4096


def send(
    source_bits: Bits,
    parameters: tuple[int, ...],
    geometry: Geometry,
    budget: Budget,
    rate: int | None,
    copies: int,
) -> Payload:
    """The payload of those bits, scattered, and RCPC-coded at 8/`rate` if that is given."""
    bits = scatter(source_bits)
    if rate:
        coding = Coding(_PACKET_BITS, Protection((), rate), _INTERLEAVER)
        packets = fit(bits, bits.size + -bits.size % _PACKET_BITS).reshape(-1, _PACKET_BITS)
        bits, parameters = coding.encode(packets), (*parameters, *coding.pack())
    copies = max(copies, weaving.copies_for(budget.design_snr + budget.snr_shift))
    if budget.symbols:
        budget.with_room_for(
            geometry, bits.size + weaving.header_symbols(parameters, copies, budget.label)
        )
    return Payload(parameters, to_symbols(bits), copies)


def receive(llrs: Llrs, geometry: Geometry, coding_numbers: tuple[int, ...], count: int) -> Llrs:
    """The LLRs of the source's `count` bits, through SOVA if the header names a code."""
    expect(count >= limits.least_symbols(geometry.pixels))
    samples = geometry.samples
    if not limits.worth_estimating(samples, llrs.size, np.count_nonzero(llrs != 0)):
        raise NoPictureError(
            f"too little was heard for a {geometry.width}x{geometry.height} picture"
        )
    if coding_numbers:
        llrs = soft_decode(llrs, coding_numbers)
    expect(llrs.size >= count)
    return gather(llrs[:count])


def soft_decode(llrs: Llrs, coding_numbers: tuple[int, ...]) -> Llrs:
    """Undoes the RCPC code that the numbers name, from the channel's LLRs to the source's."""
    coding = unpack_coding(coding_numbers)
    runs = coding.protection.split(deinterleave(llrs, coding.window), coding.packet_bits)
    soft = [rcpc.sova(rows, coding.packet_bits, rate).ravel() for rate, rows in runs]
    return np.concatenate([llrs[:0], *soft])


def decoded(picture: Picture, llrs: Llrs) -> Decoded:
    """The result for that picture. Its progress is the share of the information in the LLRs."""
    wrong = 1 / (
        1 + np.exp(np.minimum(np.abs(llrs[:: 1 + llrs.size // 20011 * 2], dtype=float), 30))
    )
    doubt = -(wrong * np.log2(wrong) + (1 - wrong) * np.log2(1 - wrong)).mean()
    return Decoded(
        picture,
        round(1 - float(doubt), 4),
        final=False,
        details={"bit_error_rate": float(wrong.mean())},
    )

"""The VQ scheme: a byte for each 4x4 block of each of the picture's planes."""

from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture
from jscd.channels import Soft
from jscd.errors import InputError
from jscd.options import Option
from jscd.pictures import Geometry, from_planes, to_planes
from jscd.recovery.filters import PAPER_THRESHOLD
from jscd.recovery.vq import DECODERS, recover
from jscd.schemes import fixed_length
from jscd.schemes.base import Decoded, Payload, Scheme
from jscd.schemes.budget import Budget
from jscd.schemes.header import Header
from jscd.source import vq
from jscd.source.vq import Codebook, as_codebook, shipped_codebook

_HEADER_COPIES = 6


def encode(
    picture: Picture, budget: Budget, codebook: Codebook | None, rcpc_rate: int | None
) -> Payload:
    """The picture's payload: the index of every block, plane by plane."""
    codebook = as_codebook(codebook)
    bits = np.unpackbits(np.array([codebook.encode(plane) for plane in to_planes(picture)]))
    return fixed_length.send(
        bits, (codebook.identity,), Geometry.of(picture), budget, rcpc_rate, _HEADER_COPIES
    )


def decode(
    header: Header,
    soft: Soft,
    decoder: str,
    codebook: Codebook | None,
    index_threshold: int | None,
) -> Decoded:
    """The picture of a payload, by one of DECODERS."""
    geometry, wanted = header.geometry, header.parameters[0]
    if codebook is None or codebook.identity != wanted:
        codebook = shipped_codebook()
    if codebook.identity != wanted:
        raise InputError(f"the stream needs codebook {wanted:08x}: give it with --codebook")
    size = (geometry.height, geometry.width)
    llrs = fixed_length.receive(soft.evidence, geometry, header.parameters[1:], bit_count(geometry))
    maps = llrs.reshape(geometry.channels, *vq.map_shape(*size), vq.INDEX_BITS)
    planes = (recover(heard, codebook, size, decoder, index_threshold) for heard in maps)
    decoded = fixed_length.decoded(from_planes(planes, geometry), llrs)
    if decoder in _THRESHOLD.decoders:
        decoded.details["index_threshold"] = (
            "formula" if index_threshold is None else index_threshold
        )
    return decoded


def bit_count(geometry: Geometry) -> int:
    """The bits in all the indices of a picture of that size."""
    rows, cols = vq.map_shape(geometry.height, geometry.width)
    return geometry.channels * rows * cols * vq.INDEX_BITS


def _parse_threshold(value: Any) -> int | None:
    return None if value == "formula" else checks.integer("index-threshold", value, 0, 256)


_CODEBOOK = Option("codebook", as_codebook, None, "FILE", "a codebook from `jscd train codebook`")
_THRESHOLD = Option(
    "index_threshold",
    _parse_threshold,
    PAPER_THRESHOLD,
    "T",
    "how far from its median an index is replaced, or `formula` for the paper's estimate",
    ("index", "index-median"),
)

SCHEME = Scheme(
    "vq",
    3,
    DECODERS,
    encode,
    decode,
    sender_options=(_CODEBOOK, fixed_length.RCPC_RATE),
    receiver_options=(_CODEBOOK, _THRESHOLD),
    plans=lambda options: False,
)

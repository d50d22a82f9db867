"""Pictures and metadata as GNU Radio messages and tags."""

import dataclasses
import struct
from typing import Any

import numpy as np
import pmt

from jscd.arrays import Bytes, Picture
from jscd.errors import InputError
from jscd.labels import Label
from jscd.pictures import Geometry
from jscd.schemes.header import BINARY, Header

Meta = dict[str, Any]

# A serialised u8vector: the tag of uniform vectors, the item type, the length, one byte of padding.
_U8VECTOR = struct.Struct(">BBIBB")
# Short cuts past pmt's general conversions, which cost more than a segment's other handling.
_TO_PMT = {
    int: pmt.from_long,
    float: pmt.from_double,
    bool: pmt.from_bool,
    bytes: lambda content: bytes_to_pmt(content),
}
_FROM_PMT = (
    (pmt.is_integer, pmt.to_long),
    (pmt.is_real, pmt.to_double),
    (pmt.is_bool, pmt.to_bool),
    (pmt.is_u8vector, lambda vector: pmt_to_bytes(vector)),
)


def bytes_to_pmt(content: bytes) -> Any:
    """A u8vector. This is hundreds of times quicker than pmt.to_pmt, which goes item by item."""
    return pmt.deserialize_str(_U8VECTOR.pack(0x0A, 0, len(content), 1, 0) + content)


def pmt_to_bytes(vector: Any) -> Bytes:
    """Undoes bytes_to_pmt(), as quickly."""
    return np.frombuffer(pmt.serialize_str(vector), np.uint8, offset=_U8VECTOR.size)


def picture_to_pdu(picture: Picture, meta: Meta | None = None) -> Any:
    """A PDU of the pixels, row by row, with the picture's size added to the metadata."""
    size = dataclasses.asdict(Geometry.of(picture))
    return pmt.cons(meta_to_pmt((meta or {}) | size), bytes_to_pmt(picture.tobytes()))


def pdu_to_picture(message: Any) -> tuple[Picture, Meta]:
    """Undoes picture_to_pdu(). Raises InputError for any other message."""
    if not pmt.is_pair(message) or not pmt.is_u8vector(pmt.cdr(message)):
        raise InputError("a picture message is a PDU of a dictionary and a u8vector")
    meta = pmt_to_meta(pmt.car(message))
    geometry = geometry_of(meta)
    pixels = pmt_to_bytes(pmt.cdr(message))
    if pixels.size != geometry.samples:
        raise InputError(f"{pixels.size} bytes are not a picture of shape {geometry.shape}")
    return pixels.reshape(geometry.shape), meta


def status_to_pdu(meta: Meta) -> Any:
    """A PDU of the metadata and no bytes."""
    return pmt.cons(meta_to_pmt(meta), bytes_to_pmt(b""))


def meta_to_pmt(meta: Meta) -> Any:
    """The metadata as a PMT dictionary."""
    dictionary = pmt.make_dict()
    for key, value in meta.items():
        dictionary = pmt.dict_add(
            dictionary, pmt.intern(key), _TO_PMT.get(type(value), pmt.to_pmt)(value)
        )
    return dictionary


def pmt_to_meta(dictionary: Any) -> Meta:
    """Undoes meta_to_pmt(). Raises InputError for what is no dictionary."""
    meta = {}
    try:
        while not pmt.is_null(dictionary):
            item, dictionary = pmt.car(dictionary), pmt.cdr(dictionary)
            value = pmt.cdr(item)
            convert = next((to for fits, to in _FROM_PMT if fits(value)), pmt.to_python)
            meta[pmt.symbol_to_string(pmt.car(item))] = convert(value)
    except Exception:  # pmt raises many kinds for what it cannot convert
        raise InputError("the metadata is not a dictionary") from None
    return meta


def geometry_of(meta: Meta) -> Geometry:
    """The picture's size that the metadata gives."""
    size = [meta.get(key) for key in ("width", "height", "channels")]
    if not all(isinstance(value, int) for value in size):
        raise InputError("the metadata needs whole numbers for width, height and channels")
    return Geometry(*size)  # type: ignore[arg-type]


def header_to_meta(header: Header) -> Meta:
    """How a header travels from stage to stage, on the `jscd` tag of a segment."""
    meta = dataclasses.asdict(header)
    # A list, since pmt has no tuples of more than ten.
    return meta.pop("geometry") | meta | {"parameters": list(header.parameters)}


def meta_to_header(meta: Meta) -> Header:
    """Undoes header_to_meta(). Raises InputError if the tag holds no header."""
    meta = {"version": BINARY, **Label()._asdict(), **meta}
    names = [field.name for field in dataclasses.fields(Header) if field.name != "geometry"]
    if not all(name in meta for name in names):
        raise InputError(
            "the segment has no header: it must come from a source encoder or Header Reader"
        )
    fields = {name: meta[name] for name in names}
    fields["parameters"] = tuple(fields["parameters"])
    return Header(geometry=geometry_of(meta), **fields)


def with_parameters(meta: Meta, *numbers: int) -> Meta:
    """A stage adds its settings to the header, if the segment has one."""
    return meta | {"parameters": [*meta["parameters"], *numbers]} if "parameters" in meta else meta

"""Pictures and metadata as GNU Radio messages and tags."""

import dataclasses
import struct
from typing import Any

import numpy as np
import pmt

from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.pictures import Geometry
from jscd.schemes.header import Header

Meta = dict[str, Any]

# A serialised u8vector: the tag of uniform vectors, the item type, the length, one byte of padding.
_U8VECTOR = struct.Struct(">BBIBB")


def bytes_to_pmt(content: bytes) -> Any:
    """Hundreds of times quicker than pmt.to_pmt, which converts item by item."""
    return pmt.deserialize_str(_U8VECTOR.pack(0x0A, 0, len(content), 1, 0) + content)


def picture_to_pdu(picture: Picture, meta: Meta | None = None) -> Any:
    size = dataclasses.asdict(Geometry.of(picture))
    return pmt.cons(pmt.to_pmt((meta or {}) | size), bytes_to_pmt(picture.tobytes()))


def pdu_to_picture(message: Any) -> tuple[Picture, Meta]:
    if not pmt.is_pair(message) or not pmt.is_u8vector(pmt.cdr(message)):
        raise InputError("a picture message is a PDU of a dictionary and a u8vector")
    meta = pmt_to_meta(pmt.car(message))
    geometry = geometry_of(meta)
    pixels = np.frombuffer(pmt.serialize_str(pmt.cdr(message)), np.uint8, offset=_U8VECTOR.size)
    if pixels.size != geometry.pixels * geometry.channels:
        raise InputError(f"{pixels.size} bytes are not a picture of shape {geometry.shape}")
    return pixels.reshape(geometry.shape), meta


def status_to_pdu(meta: Meta) -> Any:
    return pmt.cons(pmt.to_pmt(meta), bytes_to_pmt(b""))


def pmt_to_meta(value: Any) -> Meta:
    try:
        meta = {} if pmt.is_null(value) else pmt.to_python(value)
    except Exception:  # pmt raises many kinds for what it cannot convert
        meta = None
    if not isinstance(meta, dict):
        raise InputError("the metadata is not a dictionary")
    return meta


def geometry_of(meta: Meta) -> Geometry:
    size = [meta.get(key) for key in ("width", "height", "channels")]
    if not all(isinstance(value, int) for value in size):
        raise InputError("the metadata needs whole numbers for width, height and channels")
    return Geometry(*size)  # type: ignore[arg-type]


def header_to_meta(header: Header) -> Meta:
    """How a header travels from stage to stage, on the `jscd` tag of a frame."""
    meta = dataclasses.asdict(header)
    # A list, since pmt has no tuples of more than ten.
    return meta.pop("geometry") | meta | {"parameters": list(header.parameters)}


def meta_to_header(meta: Meta) -> Header:
    names = [field.name for field in dataclasses.fields(Header) if field.name != "geometry"]
    if not all(name in meta for name in names):
        raise InputError(
            "the frame has no header: it must come from a source encoder or Header Reader"
        )
    fields = {name: meta[name] for name in names} | {"parameters": tuple(meta["parameters"])}
    return Header(geometry=geometry_of(meta), **fields)


def with_parameters(meta: Meta, *numbers: int) -> Meta:
    """A stage adds its settings to the header, if the frame has one."""
    return meta | {"parameters": [*meta["parameters"], *numbers]} if "parameters" in meta else meta

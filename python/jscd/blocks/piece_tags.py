"""A Piece as a tagged segment, on its way from a Demodulator to an Image Receiver."""

from jscd.arrays import Llrs
from jscd.blocks import precision
from jscd.blocks.pdu import Meta
from jscd.blocks.segments import Segment
from jscd.carriers.piece import Piece
from jscd.channels import Soft

# On this tag, release 1.0 gave the fingerprint the key `stream`.
_PLACE = ("stream", "total", "offset")


def to_segment(piece: Piece) -> tuple[Meta, Llrs]:
    """An empty segment cannot be tagged, so the end of a pass is an erasure at the stream's end."""
    offset, soft = (
        (piece.offset, piece.soft) if piece.soft.size else (piece.total - 1, Soft.erased(1))
    )
    place = dict(zip(_PLACE, (piece.fingerprint, piece.total, offset), strict=True))
    return place | piece.signal | precision.tag_of(soft), soft.evidence


def is_piece(meta: Meta | None) -> bool:
    """Whether the tag places its segment in a stream."""
    return _PLACE[0] in (meta or {})


def from_segment(segment: Segment) -> Piece:
    """Undoes to_segment()."""
    signal = precision.without(segment.meta)
    fingerprint, total, offset = map(signal.pop, _PLACE)
    ends_pass = offset + segment.items.size == total
    soft = precision.soft_of(segment.items, segment.meta)
    return Piece(soft, fingerprint, total, offset, ends_pass, signal)

"""The bases of the blocks in which pictures become streams, and streams pictures."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from jscd.arrays import Picture
from jscd.blocks import pdu, precision
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment
from jscd.channels import Soft
from jscd.errors import InputError
from jscd.link.receiver import Reception
from jscd.link.sender import header_for
from jscd.options import names
from jscd.schemes.base import Payload, Scheme
from jscd.schemes.header import Header

PAYLOAD_VALUES = "payload_symbols"
"""The one size that a header's parameters leave out, so the tag carries it between stages."""

_MOST_WAITING_BYTES = 2**28


class PictureEncoder(SegmentBlock):
    """Pictures in, a stream out. A picture is encoded only when the stream has room for it."""

    def __init__(self, *outputs: type) -> None:
        super().__init__(outputs=outputs)
        self._waiting: deque[tuple[Picture, pdu.Meta]] = deque()

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        """Emits the picture's segment."""
        raise NotImplementedError

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        """Queues the picture until the stream has room."""
        if sum(waiting.size for waiting, _ in self._waiting) > _MOST_WAITING_BYTES:
            raise InputError("pictures arrive faster than they are sent; one was dropped")
        self._waiting.append((picture, meta))

    def is_busy(self) -> bool:
        """Whether a picture is waiting."""
        return bool(self._waiting)

    def advance(self) -> None:
        """Encodes waiting pictures until one gives output."""
        while self._waiting and not self.has_output():
            with self.guarded():
                self.encode(*self._waiting.popleft())

    def _forget_run(self) -> None:
        super()._forget_run()
        self._waiting.clear()


class SourceEncoder(PictureEncoder):
    """The first stage of a scheme: pictures in, bits or bytes out, with the header on their tag."""

    def __init__(self) -> None:
        super().__init__(np.uint8)

    def emit_payload(self, scheme: Scheme, picture: Picture, payload: Payload) -> None:
        """Emits the payload's values as bits."""
        meta = pdu.header_to_meta(header_for(scheme, picture, payload))
        self.emit(meta, (payload.values > 0).view(np.uint8))


class PictureDecoder(SegmentBlock):
    """Publishes pictures on `out`, and their metadata alone on `status`."""

    def __init__(
        self, item_type: type = np.float32, ports: Sequence[str] = (), unit: int = 0
    ) -> None:
        super().__init__([item_type], ports=["out", "status", *ports], unit=unit)

    def deliver(self, reception: Reception) -> None:
        """Publishes on both ports."""
        self.publish("status", pdu.status_to_pdu(reception.status))
        self.publish_picture(reception.picture, reception.status)


def settings_of(scheme: Scheme) -> tuple[str, ...]:
    """What the encoder of a scheme that plans has setters for."""
    return "symbols", "design_snr", "design_channel", "modulation", *names(scheme.sender_options)


def header_of(segment: Segment, scheme: Scheme) -> Header:
    """The header on the segment's tag, which must be of that scheme."""
    header = pdu.meta_to_header(segment.meta or {})
    if header.scheme != scheme.number:
        raise InputError(f"the segment is not of the {scheme.name} scheme")
    return header


def payload_values_of(segment: Segment) -> int:
    """The real values in the payload that the segment belongs to."""
    if not isinstance(count := (segment.meta or {}).get(PAYLOAD_VALUES), int):
        raise InputError("the segment must come from the stage before this one in its scheme")
    return count


def payload_of(segment: Segment) -> Soft:
    """The Soft of a segment from a Complex Header Reader."""
    return precision.soft_of(segment.items, segment.meta).fitted(payload_values_of(segment))

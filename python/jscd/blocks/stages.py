"""The bases of the schemes' source encoders and picture decoders."""

from collections.abc import Sequence

import numpy as np

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.framer import Frame
from jscd.blocks.streams import PictureEncoder, StreamBlock
from jscd.errors import InputError
from jscd.schemes.base import Payload, Scheme
from jscd.schemes.header import Header
from jscd.schemes.link import Reception, describe


class SourceEncoder(PictureEncoder):
    def __init__(self) -> None:
        super().__init__(np.uint8)

    def emit_payload(self, scheme: Scheme, picture: Picture, payload: Payload, **more: int) -> None:
        self.emit(pdu.header_to_meta(describe(scheme, picture, payload)) | more, payload.bits)


class PictureDecoder(StreamBlock):
    """Publishes pictures on `out`, and their metadata alone on `status`."""

    def __init__(
        self, item_type: type = np.float32, ports: Sequence[str] = (), unit: int = 0
    ) -> None:
        super().__init__([item_type], ports=["out", "status", *ports], unit=unit)

    def deliver(self, reception: Reception) -> None:
        self.publish("status", pdu.status_to_pdu(reception.status))
        self.publish_picture(reception.picture, reception.status)


def header_of(frame: Frame, scheme: Scheme) -> Header:
    header = pdu.meta_to_header(frame.meta or {})
    if header.scheme != scheme.number:
        raise InputError(f"the frame is not of the {scheme.name} scheme")
    return header

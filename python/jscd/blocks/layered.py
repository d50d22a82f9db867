"""The stages of the layered scheme. Between the source and the code, items are whole bytes."""

import numpy as np

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.segments import Segment, SegmentBlock
from jscd.blocks.stages import PictureDecoder, SourceEncoder, header_of
from jscd.channels import Soft
from jscd.errors import InputError
from jscd.link.receiver import Reception
from jscd.link.sender import Sender
from jscd.pictures import Geometry, identity
from jscd.schemes import layered
from jscd.schemes.header import Header
from jscd.schemes.layers import protect, recover
from jscd.source.model import as_model

# The one size that the header's parameters leave out, so the tag carries it between stages.
_SYMBOLS = "payload_symbols"


def _parameters(segment: Segment) -> layered.Parameters:
    header = header_of(segment, layered.SCHEME)
    if not segment.meta or _SYMBOLS not in segment.meta:
        raise InputError("the segment must come from a Layered Encoder or an LDPC Layer Decoder")
    return layered.Parameters.unpack(header, segment.meta[_SYMBOLS])


class layered_encoder(SourceEncoder):
    """Compresses each picture and plans its layers. `symbols` of 0 takes the default."""

    def __init__(
        self,
        symbols: int = 0,
        design_snr: float = 0.0,
        design_channel: str = "awgn",
        floor_snr: float | None = None,
        model: str = "",
    ) -> None:
        self._sender = Sender(
            layered.SCHEME.name,
            symbols or None,
            design_snr,
            design_channel,
            floor_snr=floor_snr,
            model=model,
        )
        super().__init__()

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        data, parameters, copies = layered.compress(
            picture, self._sender.budget, **self._sender.options
        )
        symbols = sum(layer.symbols for layer in parameters.layers)
        header = Header(
            layered.SCHEME.number,
            Geometry.of(picture),
            identity(picture),
            parameters.pack(),
            copies,
        )
        self.emit(pdu.header_to_meta(header) | {_SYMBOLS: symbols}, data)


class ldpc_layer_encoder(SegmentBlock):
    """Codes each layer at its planned rate, and spreads them all over the segment."""

    def __init__(self) -> None:
        super().__init__([np.uint8], [np.uint8])

    def on_segment(self, segment: Segment) -> None:
        self.emit(
            segment.meta, (protect(segment.items, _parameters(segment).layers) > 0).view(np.uint8)
        )


class ldpc_layer_decoder(SegmentBlock):
    """The payload's LLRs in; out, every byte before the first block that fails."""

    def __init__(self) -> None:
        super().__init__([np.float32], [np.uint8])

    def on_segment(self, segment: Segment) -> None:
        segment = Segment(segment.items, (segment.meta or {}) | {_SYMBOLS: segment.items.size})
        self.emit(segment.meta, recover(Soft(segment.items), _parameters(segment).layers))


class layered_decoder(PictureDecoder):
    """Any prefix of the compressed bytes to a picture."""

    def __init__(self, model: str = "") -> None:
        self._model = as_model(model)
        super().__init__(np.uint8)

    def on_segment(self, segment: Segment) -> None:
        header = header_of(segment, layered.SCHEME)
        decoded = layered.expand(segment.items, header.geometry, _parameters(segment), self._model)
        self.deliver(Reception.of(header, layered.SCHEME.decoders[-1], decoded))

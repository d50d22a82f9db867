"""The stages of the layered scheme. Between the source and the code, items are whole bytes."""

import numpy as np

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.framer import Frame
from jscd.blocks.stages import PictureDecoder, SourceEncoder, header_of
from jscd.blocks.streams import StreamBlock
from jscd.errors import InputError
from jscd.schemes import layered
from jscd.schemes.base import Payload
from jscd.schemes.link import Reception, Sender
from jscd.source.model import as_model

# The one size that the header's parameters leave out, so the tag carries it between stages.
_SYMBOLS = "payload_symbols"


def _parameters(frame: Frame) -> layered.Parameters:
    header = header_of(frame, layered.SCHEME)
    if not frame.meta or _SYMBOLS not in frame.meta:
        raise InputError("the frame must come from a Layered Encoder or an LDPC Layer Decoder")
    return layered.Parameters.unpack(header.parameters, frame.meta[_SYMBOLS])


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
            picture, self._sender.link, **self._sender.options
        )
        symbols = sum(layer.symbols for layer in parameters.layers)
        payload = Payload(parameters.pack(), data, copies)
        self.emit_payload(layered.SCHEME, picture, payload, **{_SYMBOLS: symbols})


class ldpc_layer_encoder(StreamBlock):
    """Codes each layer at its planned rate, and spreads them all over the frame."""

    def __init__(self) -> None:
        super().__init__([np.uint8], [np.uint8])

    def on_frame(self, frame: Frame) -> None:
        self.emit(frame.meta, layered.protect(frame.items, _parameters(frame).layers))


class ldpc_layer_decoder(StreamBlock):
    """The payload's LLRs in; out, every byte before the first block that fails."""

    def __init__(self) -> None:
        super().__init__([np.float32], [np.uint8])

    def on_frame(self, frame: Frame) -> None:
        frame = Frame(frame.items, (frame.meta or {}) | {_SYMBOLS: frame.items.size})
        self.emit(frame.meta, layered.recover(frame.items, _parameters(frame).layers))


class layered_decoder(PictureDecoder):
    """Any prefix of the compressed bytes to a picture."""

    def __init__(self, model: str = "") -> None:
        self._model = as_model(model)
        super().__init__(np.uint8)

    def on_frame(self, frame: Frame) -> None:
        header = header_of(frame, layered.SCHEME)
        decoded = layered.expand(frame.items, header.geometry, _parameters(frame), self._model)
        self.deliver(Reception.of(header, layered.SCHEME.decoders[-1], decoded))

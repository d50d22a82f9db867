"""The stages of the layered scheme. Between the source and the code, items are whole bytes."""

from typing import Any

import numpy as np

from jscd.arrays import Picture, to_complex
from jscd.blocks import pdu, precision
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment
from jscd.blocks.stages import (
    PAYLOAD_VALUES,
    PictureDecoder,
    SourceEncoder,
    header_of,
    payload_of,
    payload_values_of,
    settings_of,
)
from jscd.channels import Soft
from jscd.errors import InputError
from jscd.fec.interleaver import scatter
from jscd.link.receiver import Reception
from jscd.link.sender import Sender, header_for
from jscd.options import parse_options
from jscd.schemes import hybrid, layered
from jscd.schemes.base import Payload
from jscd.schemes.header import BINARY
from jscd.schemes.hybrid_format import PayloadLayout
from jscd.schemes.layers import protect, recover


def _parameters(segment: Segment) -> layered.Parameters:
    return layered.Parameters.unpack(header_of(segment, layered.SCHEME), payload_values_of(segment))


class layered_encoder(SourceEncoder):
    """Compresses each picture and plans its layers. `symbols` of 0 takes the default.

    Under any `modulation` but bpsk, a QAM Layer Encoder follows.
    """

    SETTINGS = settings_of(layered.SCHEME)

    def __init__(
        self,
        symbols: int = 0,
        design_snr: float = 0.0,
        design_channel: str = "awgn",
        floor_snr: float | None = None,
        model: str = "",
        modulation: str = "bpsk",
        coder: int | None = None,
    ) -> None:
        plan = {"design_snr": design_snr, "design_channel": design_channel, "floor_snr": floor_snr}
        self._set_up(symbols=symbols, model=model, modulation=modulation, coder=coder, **plan)
        super().__init__()

    def _configure(self, symbols: int, **settings: Any) -> None:
        self._sender = Sender(layered.SCHEME.name, symbols or None, **settings)

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        """Emits the compressed bytes, with the planned layers on their tag."""
        sender = self._sender
        data, parameters, copies = layered.compress(picture, sender.budget, **sender.options)
        symbols = sum(layer.symbols for layer in parameters.layers)
        payload = Payload(
            parameters.pack(), np.empty(0, np.float32), copies, version=parameters.version
        )
        header = header_for(layered.SCHEME, picture, payload)
        self.emit(pdu.header_to_meta(header) | {PAYLOAD_VALUES: symbols}, data)


class ldpc_layer_encoder(SegmentBlock):
    """Codes each layer at its planned rate, and spreads them all over the segment."""

    def __init__(self) -> None:
        super().__init__([np.uint8], [np.uint8])

    def on_segment(self, segment: Segment) -> None:
        """Codes the layers that the tag lists."""
        if (parameters := _parameters(segment)).version != BINARY:
            raise InputError("layers that are planned for QAM need a QAM Layer Encoder")
        self.emit(segment.meta, (protect(segment.items, parameters.layers) > 0).view(np.uint8))


class qam_layer_encoder(SegmentBlock):
    """Codes each layer and maps it to complex symbols. It also takes a Hybrid Encoder's base."""

    def __init__(self) -> None:
        super().__init__([np.uint8], [np.complex64])

    def on_segment(self, segment: Segment) -> None:
        """Codes the layers, or the base, that the tag lists."""
        header = pdu.meta_to_header(segment.meta or {})
        if header.scheme == hybrid.SCHEME.number:
            layout = PayloadLayout.of(header, payload_values_of(segment))
            values = scatter(hybrid.base_values(segment.items, layout))
        else:
            values = protect(segment.items, _parameters(segment).layers)
        self.emit(segment.meta, to_complex(values))


class ldpc_layer_decoder(SegmentBlock):
    """The payload's LLRs in; out, every byte before the first block that fails."""

    def __init__(self) -> None:
        super().__init__([np.float32], [np.uint8])

    def on_segment(self, segment: Segment) -> None:
        """Decodes the layers that the tag lists."""
        segment = Segment(
            segment.items, (segment.meta or {}) | {PAYLOAD_VALUES: segment.items.size}
        )
        self.emit(segment.meta, recover(Soft(segment.items), _parameters(segment).layers))


class qam_layer_decoder(SegmentBlock):
    """A Complex Header Reader's symbols in; out, every byte before the first block that fails."""

    def __init__(self) -> None:
        super().__init__([np.complex64], [np.uint8])

    def on_segment(self, segment: Segment) -> None:
        """Demaps and decodes the layers that the tag lists."""
        layers = _parameters(segment).layers
        self.emit(precision.without(segment.meta), recover(payload_of(segment), layers))


class layered_decoder(PictureDecoder):
    """Any prefix of the compressed bytes to a picture."""

    SETTINGS = ("model", "enhance")

    def __init__(self, model: str = "", enhance: str = "auto") -> None:
        self._set_up(model=model, enhance=enhance)
        super().__init__(np.uint8)

    def _configure(self, **options: Any) -> None:
        self._options = parse_options(layered.SCHEME.receiver_options, options, "a Layered Decoder")

    def on_segment(self, segment: Segment) -> None:
        """Expands the bytes, and publishes their picture."""
        header = header_of(segment, layered.SCHEME)
        decoded = layered.expand(
            segment.items, header.geometry, _parameters(segment), **self._options
        )
        self.deliver(Reception.of(header, layered.SCHEME.decoders[-1], decoded))

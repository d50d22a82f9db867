"""The stages of the scalar and VQ schemes."""

import dataclasses
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture, fit, to_symbols
from jscd.blocks import pdu
from jscd.blocks.segments import Segment
from jscd.blocks.stages import PictureDecoder, SourceEncoder, header_of
from jscd.link.receiver import Receiver
from jscd.link.sender import Sender
from jscd.pictures import Geometry, identity
from jscd.recovery.filters import PAPER_THRESHOLD
from jscd.schemes import scalar, vq
from jscd.schemes.base import Scheme
from jscd.schemes.header import Header
from jscd.source.vq import as_codebook

_CERTAIN_LLR = 30


class _Encoder(SourceEncoder):
    def __init__(self, scheme: Scheme, **options: Any) -> None:
        self._set_up(scheme=scheme.name, **options)
        super().__init__()

    def _configure(self, **settings: Any) -> None:
        self._sender = Sender(**settings)

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        sender = self._sender
        self.emit_payload(
            sender.scheme, picture, sender.scheme.encode(picture, sender.budget, **sender.options)
        )


class scalar_encoder(_Encoder):
    """Each picture as a segment of its quantised wavelet coefficients' bits."""

    SETTINGS = ("wavelet", "levels", "band_bits")

    def __init__(self, wavelet: str = "db2", levels: int = 3, band_bits: Any = "8") -> None:
        super().__init__(scalar.SCHEME, wavelet=wavelet, levels=levels, band_bits=band_bits)


class vq_encoder(_Encoder):
    """Each picture as a segment of its indices' bits."""

    SETTINGS = ("codebook",)

    def __init__(self, codebook: str = "") -> None:
        super().__init__(vq.SCHEME, codebook=codebook)


class _Decoder(PictureDecoder):
    """Takes the source's own bits or their LLRs: any channel code has been undone upstream."""

    def __init__(
        self, scheme: Scheme, item_type: type, decoder: str, unit: int = 0, **options: Any
    ) -> None:
        self._scheme = scheme
        self._set_up(decoder=decoder, **options)
        super().__init__(item_type, unit=unit)

    def _configure(self, decoder: str, **options: Any) -> None:
        self._receiver = Receiver(
            checks.choice("decoder", decoder, self._scheme.decoders), **options
        )

    def on_segment(self, segment: Segment) -> None:
        header = header_of(segment, self._scheme)
        if self._scheme is scalar.SCHEME:
            source = scalar.Parameters.unpack(header.parameters, header.geometry.channels)[0].pack()
        else:
            source = header.parameters[:1]
        self._decode(dataclasses.replace(header, parameters=source), segment.items)

    def _decode(self, header: Header, items: np.ndarray, **notes: Any) -> None:
        llrs = (
            _CERTAIN_LLR * to_symbols(items & 1)
            if items.dtype == np.uint8
            else np.nan_to_num(items)
        )
        reception = self._receiver.decode_payload(header, llrs)
        reception.status.update(notes)
        self.deliver(reception)


class scalar_decoder(_Decoder):
    """Bits to a picture, with no recovery."""

    def __init__(self) -> None:
        super().__init__(scalar.SCHEME, np.uint8, "none")


class vq_decoder(_Decoder):
    """Bits to a picture, with no recovery."""

    SETTINGS = ("codebook",)

    def __init__(self, codebook: str = "") -> None:
        super().__init__(vq.SCHEME, np.uint8, "none", codebook=codebook)


class scalar_recovery(_Decoder):
    """LLRs to a picture, by the paper's method, one of its baselines, or MMSE."""

    SETTINGS = ("decoder",)

    def __init__(self, decoder: str = "mmse") -> None:
        super().__init__(scalar.SCHEME, np.float32, decoder)


class vq_recovery(_Decoder):
    """LLRs to a picture. Given a `width` and `height`, it also takes segments with no header."""

    SETTINGS = ("decoder", "codebook", "index_threshold")

    def __init__(
        self,
        decoder: str = "mmse",
        codebook: str = "",
        index_threshold: Any = PAPER_THRESHOLD,
        width: int = 0,
        height: int = 0,
        channels: int = 1,
    ) -> None:
        book, self._bare = as_codebook(codebook), None
        if width or height:
            self._bare = Header(
                vq.SCHEME.number, Geometry(width, height, channels), 0, (book.identity,)
            )
        unit = vq.bit_count(self._bare.geometry) if self._bare else 0
        super().__init__(
            vq.SCHEME, np.float32, decoder, unit, codebook=book, index_threshold=index_threshold
        )

    def on_segment(self, segment: Segment) -> None:
        """Decodes a picture by its header, or without one each run of a picture's length."""
        if segment.meta or not self._bare:
            super().on_segment(segment)
            return
        for start in range(0, segment.items.size, self._unit):
            llrs = fit(segment.items[start : start + self._unit], self._unit)
            # With no header to name a picture, what was heard has to tell them apart.
            name = identity(np.packbits(llrs > 0))
            book = as_codebook(self._receiver.options["codebook"])
            header = dataclasses.replace(self._bare, identity=name, parameters=(book.identity,))
            self._decode(header, llrs, headerless=True)

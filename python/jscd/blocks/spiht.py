"""The source stages of Zhang and Wang's link."""

from typing import Any, ClassVar

import numpy as np
import pmt

from jscd import checks, limits
from jscd.arrays import Picture, fit, to_symbols
from jscd.blocks import pdu
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment
from jscd.blocks.stages import PictureDecoder, SourceEncoder, header_of
from jscd.blocks.tunable import Tunable
from jscd.errors import InputError, NoPictureError
from jscd.fec import crc
from jscd.link.receiver import Reception
from jscd.recovery import packets
from jscd.schemes import spiht as scheme
from jscd.schemes.base import Decoded, Payload, expect
from jscd.source import spiht
from jscd.source.model import as_model
from jscd.source.tables import as_tables


class spiht_encoder(SourceEncoder):
    """Each picture as a segment of at most `bits` SPIHT bits."""

    SETTINGS = ("bits",)

    def __init__(self, bits: int = 65536) -> None:
        self._set_up(bits=bits)
        super().__init__()

    def _configure(self, bits: int) -> None:
        self._bits = checks.integer("bits", bits, 1, limits.MOST_SYMBOLS)

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        """Emits the picture's bits."""
        stream = spiht.encode(picture, self._bits)
        values = to_symbols(fit(stream.data, max(stream.data.size, 1)))
        payload = Payload((stream.planes,), values, scheme.LEAST_COPIES, spread_header=False)
        self.emit_payload(scheme.SCHEME, picture, payload)


class spiht_decoder(PictureDecoder):
    """A segment of SPIHT bits to a picture. With `packet_bits`, the bits are CRC packets, and those
    from the first bad one on are left out."""

    def __init__(self, packet_bits: int = 0) -> None:
        self._packet_bits = scheme.PACKET_BITS.parse(packet_bits) if packet_bits else 0
        super().__init__(np.uint8)

    def on_segment(self, segment: Segment) -> None:
        """Decodes the good bits, and publishes their picture."""
        header, bits, progress = header_of(segment, scheme.SCHEME), segment.items, 1.0
        expect(header.parameters[0] <= spiht.MOST_PLANES)
        if self._packet_bits:
            length = self._packet_bits + crc.CRC_BITS
            rows = bits[: bits.size // length * length].reshape(-1, length)
            good = int(np.logical_and.accumulate(crc.passes(rows)).sum())
            if not good and any(coded % length for coded in header.parameters[1:2]):
                raise InputError(
                    f"it takes packets of {self._packet_bits} bits and a CRC, and the stream's are "
                    f"{header.parameters[1]} with theirs"
                )
            if not good:
                raise NoPictureError("the first packet fails its CRC")
            bits, progress = rows[:good, : self._packet_bits].ravel(), good / len(rows)
        picture = spiht.decode(bits, header.geometry, header.parameters[0])
        self.deliver(Reception.of(header, "spiht", Decoded(picture, progress, progress == 1)))


class _ApriSova(Tunable):
    SETTINGS = ("decoder", "effort", "priors", "model")
    _PORTS: ClassVar[dict[str, Any]]

    def __init__(
        self,
        decoder: str = "apri-sova",
        effort: int = packets.DEFAULT_EFFORT,
        priors: str = "",
        model: str = "",
    ) -> None:
        self._set_up(decoder=decoder, effort=effort, priors=priors, model=model)
        super().__init__(**self._PORTS)

    def _configure(self, decoder: str, effort: int, priors: str, model: str) -> None:
        checks.choice("decoder", decoder, packets.DECODERS)
        effort = scheme.EFFORT.parse(effort)
        self._ladder = packets.Ladder(decoder, effort, as_model(model), as_tables(priors))


class apri_sova_decoder(_ApriSova, PictureDecoder):
    """Channel and source decoding in one, from deinterleaved LLRs to a picture.

    The port `soft` gives the LLRs of the decoded source bits, with the tables' priors in them.
    """

    _PORTS: ClassVar = {"ports": ["soft"]}

    def on_segment(self, segment: Segment) -> None:
        """Decodes the packets, and publishes their picture and their soft output."""
        header = header_of(segment, scheme.SCHEME)
        decoded, prefix = scheme.decode_in_order(header, segment.items, self._ladder)
        reception = Reception.of(header, self._ladder.decoder, decoded)
        if self.is_connected("soft"):
            planes, coding = scheme.unpack(header.parameters)
            parser = spiht.parser(header.geometry, planes)
            soft = packets.soft_output(segment.items, coding, prefix, parser, self._ladder.tables)
            vector = pmt.init_f32vector(soft.size, soft.tolist())
            self.publish("soft", pmt.cons(pdu.meta_to_pmt(reception.status), vector))
        self.deliver(reception)


class apri_sova_bit_decoder(_ApriSova, SegmentBlock):
    """Deinterleaved LLRs in; out, every packet's bits with its CRC, as a SOVA Decoder gives them.

    Priors come from the parse of all the bits before. After a packet that stays wrong there are
    none, so the rest are decoded as SOVA decodes them.
    """

    _PORTS: ClassVar = {"inputs": [np.float32], "outputs": [np.uint8]}

    def on_segment(self, segment: Segment) -> None:
        """Decodes every packet."""
        header = header_of(segment, scheme.SCHEME)
        planes, coding = scheme.unpack(header.parameters)
        parser = spiht.parser(header.geometry, planes)
        self.emit(segment.meta, packets.decode_all(segment.items, coding, parser, self._ladder))

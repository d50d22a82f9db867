"""The stages of the RCPC link's channel code. Bits are bytes of 0 or 1."""

from collections import deque

import numpy as np

from jscd import checks
from jscd.arrays import fit
from jscd.blocks import pdu
from jscd.blocks.outbox import Tag
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment
from jscd.fec import crc, rcpc
from jscd.fec.coding import MOST_PACKET_BITS, Coding
from jscd.fec.interleaver import deinterleave, interleave
from jscd.fec.protection import Protection

# Keys of the tag: the bits in a CRC packet, and those of a plain tagged packet before its padding.
_CRC_PACKET, _UNPADDED = "crc_packet_bits", "bits"
_ITEM_TYPES = {"byte": np.uint8, "float": np.float32}


def _packet_bits(value: int) -> int:
    return checks.integer("packet_bits", value, 1, MOST_PACKET_BITS)


class crc_packetiser(SegmentBlock):
    """Follows every `packet_bits` bits with their CRC-16, padding a segment's last packet."""

    def __init__(self, packet_bits: int = 400) -> None:
        self._bits = _packet_bits(packet_bits)
        super().__init__([np.uint8], [np.uint8], unit=self._bits)

    def on_segment(self, segment: Segment) -> None:
        """Cuts the bits into packets with their CRCs."""
        meta = segment.meta and segment.meta | {_CRC_PACKET: self._bits + crc.CRC_BITS}
        self.emit(meta, crc.packetise(segment.items, self._bits))


class _RcpcBlock(SegmentBlock):
    SETTINGS = ("protection",)

    def _configure(self, protection: str, packet_bits: int) -> None:
        self._coding = Coding(_packet_bits(packet_bits), Protection.parse(protection))

    def _protection_for(self, segment: Segment, coding: Coding) -> Protection:
        """An untagged stream has no start, so it goes at the last rate throughout."""
        return Protection((), coding.protection.last) if segment.meta is None else coding.protection


class rcpc_encoder(_RcpcBlock):
    """Codes each `packet_bits` bits, CRC included, at the rate that `protection` gives it."""

    def __init__(self, protection: str = "8/16", packet_bits: int = 416) -> None:
        self._set_up(protection=protection, packet_bits=packet_bits)
        super().__init__([np.uint8], [np.uint8], unit=self._coding.packet_bits)

    def on_segment(self, segment: Segment) -> None:
        """Codes the bits, and adds the code to the header on their tag."""
        coding, meta = self._coding, segment.meta
        bits = coding.packet_bits
        packets = fit(segment.items, -(-segment.items.size // bits) * bits).reshape(-1, bits)
        if meta and bits % meta.get(_CRC_PACKET, bits):
            self.warn_once(
                f"its packets are {bits} bits, and the CRC Packetiser's {meta[_CRC_PACKET]} with "
                "their CRC"
            )
        if meta is not None:
            meta = pdu.with_parameters(meta, *coding.pack())
            meta = meta if "parameters" in meta else meta | {_UNPADDED: segment.items.size}
        self.emit(meta, self._protection_for(segment, coding).encode(packets))


class sova_decoder(_RcpcBlock):
    """Undoes an RCPC Encoder of the same settings.

    With `priors`, a second input takes an a-priori LLR for each decoded bit. With `soft_output`,
    a second output gives each bit's LLR.
    """

    def __init__(
        self,
        protection: str = "8/16",
        packet_bits: int = 416,
        priors: bool = False,
        soft_output: bool = False,
    ) -> None:
        self._codings: deque[Coding] = deque(maxlen=64)
        self._set_up(protection=protection, packet_bits=packet_bits)
        self._takes_priors, self._soft = bool(priors), bool(soft_output)
        self._priors = np.empty(0, np.float32)
        super().__init__(
            [np.float32] * (1 + self._takes_priors),
            [np.uint8, np.float32][: 1 + self._soft],
            unit=rcpc.coded_length(self._coding.packet_bits, self._coding.protection.last),
        )

    def _configure(self, protection: str, packet_bits: int) -> None:
        super()._configure(protection, packet_bits)
        self._codings.appendleft(self._coding)
        self._unit = rcpc.coded_length(self._coding.packet_bits, self._coding.protection.last)

    def _forget_run(self) -> None:
        super()._forget_run()
        self._priors = np.empty(0, np.float32)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """Asks for priors only while a segment lacks some."""
        return [super().forecast(noutput_items, 1)[0], int(self._missing_priors() > 0)][:ninputs]

    def wanted(self, port: int, room: int) -> int:
        """On the second input, just the priors that the next segment lacks."""
        return self._missing_priors() if port else super().wanted(port, room)

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        """Takes LLRs on the first input, and priors on the second."""
        if port:
            self._priors = np.concatenate([self._priors, items])
        else:
            super().take(port, items, tags)

    def is_ready_for(self, segment: Segment) -> bool:
        """Whether all the segment's priors have come."""
        return not self._missing_priors()

    def on_segment(self, segment: Segment) -> None:
        """Decodes the segment's whole packets."""
        bits, decode = self._coding.packet_bits, rcpc.sova if self._soft else rcpc.viterbi
        runs = [np.empty((0, bits), np.float32 if self._soft else np.uint8)]
        for rate, rows in self._protection_for(segment, self._coding_of(segment)).split(
            segment.items, bits
        ):
            priors, self._priors = np.split(self._priors, [len(rows) * bits])
            runs.append(decode(rows, bits, rate, priors if self._takes_priors else None))
        decoded: np.ndarray = np.concatenate(runs)
        decoded = decoded.ravel()[: (segment.meta or {}).get(_UNPADDED)]
        self.emit(segment.meta, *((decoded > 0, decoded) if self._soft else (decoded,)))

    def _coding_of(self, segment: Segment) -> Coding:
        """Its settings as the header has them: pictures under way were sent before a change."""
        if not (numbers := tuple((segment.meta or {}).get("parameters", ()))):
            return self._coding
        for coding in list(self._codings):
            packed = coding.pack()
            if any(numbers[at : at + len(packed)] == packed for at in range(len(numbers))):
                return coding
        self.warn_once(
            f"the stream was not coded in packets of {self._coding.packet_bits} bits at "
            f"{self._coding.protection}: give it the RCPC Encoder's settings"
        )
        return self._coding

    def _missing_priors(self) -> int:
        if not self._takes_priors or not self.segmenter.segments or self.has_output():
            return 0
        segment, bits = self.segmenter.segments[0], self._coding.packet_bits
        needed = (
            self._protection_for(segment, self._coding_of(segment)).packets_in(
                segment.items.size, bits
            )
            * bits
        )
        return max(needed - self._priors.size, 0)


class _Shuffler(SegmentBlock):
    def __init__(self, window: int, item_type: str) -> None:
        self._window = checks.integer("window", window, 1, 2**28)
        items = [_ITEM_TYPES[checks.choice("item_type", item_type, _ITEM_TYPES)]]
        super().__init__(items, items, unit=self._window)


class interleaver(_Shuffler):
    """Shuffles within each `window` of items; a segment's last window may be shorter."""

    def __init__(self, window: int = 4096, item_type: str = "byte") -> None:
        super().__init__(window, item_type)

    def on_segment(self, segment: Segment) -> None:
        """Shuffles the items, and adds the window to the header on their tag."""
        meta = segment.meta and pdu.with_parameters(segment.meta, self._window)
        self.emit(meta, interleave(segment.items, self._window))


class deinterleaver(_Shuffler):
    """Undoes an Interleaver of the same window."""

    def __init__(self, window: int = 4096, item_type: str = "float") -> None:
        super().__init__(window, item_type)

    def on_segment(self, segment: Segment) -> None:
        """Puts the items back in order."""
        self.emit(segment.meta, deinterleave(segment.items, self._window))

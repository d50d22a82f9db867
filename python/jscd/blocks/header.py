"""The stages on either side of the channel: only what the header says gets across."""

import dataclasses

import numpy as np

from jscd import checks
from jscd.arrays import Symbols, to_symbols, to_values
from jscd.blocks import pdu, precision
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment, StreamSegmenter
from jscd.blocks.stages import PAYLOAD_VALUES
from jscd.channels import Soft
from jscd.errors import InputError
from jscd.schemes import weaving
from jscd.schemes.header import BINARY, COMPLEX, COPIES, Header


def _require(header: Header, version: int) -> None:
    if (header.version == BINARY) != (version == BINARY):
        kind = "plain" if header.version == BINARY else "complex"
        raise InputError(f"this stream needs the {kind} Header Inserter and Header Reader")


class _Inserter(SegmentBlock):
    SETTINGS = ("copies",)

    def __init__(self, copies: int, payload_type: type, symbol_type: type) -> None:
        self._set_up(copies=copies)
        super().__init__([payload_type], [symbol_type])

    def _configure(self, copies: int) -> None:
        self._copies = int(checks.choice("copies", str(copies), [str(n) for n in (0, *COPIES)]))

    def _insert(self, meta: pdu.Meta | None, payload: Symbols, version: int) -> None:
        header = pdu.meta_to_header(meta or {})
        _require(header, version)
        header = dataclasses.replace(header, copies=self._copies or header.copies)
        self.emit({}, weaving.insert_header(header, payload))


class header_inserter(_Inserter):
    """Bits in, the whole stream's symbols out. `copies` of 0 takes the scheme's own."""

    def __init__(self, copies: int = 0) -> None:
        super().__init__(copies, np.uint8, np.float32)

    def on_segment(self, segment: Segment) -> None:
        """Weaves the tag's header into the bits."""
        self._insert(segment.meta, to_symbols(segment.items), BINARY)


class complex_header_inserter(_Inserter):
    """A payload of complex symbols in, the whole stream out; see header_inserter."""

    def __init__(self, copies: int = 0) -> None:
        super().__init__(copies, np.complex64, np.complex64)

    def on_segment(self, segment: Segment) -> None:
        """Weaves the tag's header into the symbols."""
        count = (segment.meta or {}).get(PAYLOAD_VALUES)
        self._insert(segment.meta, to_values(segment.items)[:count], COMPLEX)


class _Reader(SegmentBlock):
    def __init__(self, item_type: type) -> None:
        super().__init__([item_type], [item_type])
        self.segmenter = StreamSegmenter(item_type)

    def on_idle(self) -> None:
        self.segmenter.idle()

    def _read(self, segment: Segment, version: int) -> tuple[pdu.Meta, Soft]:
        header, payload = weaving.read_header(precision.soft_of(segment.items, segment.meta))
        _require(header, version)
        return pdu.header_to_meta(header), payload


class header_reader(_Reader):
    """A stream's LLRs in, the payload's out, with the header on their tag."""

    def __init__(self) -> None:
        super().__init__(np.float32)

    def on_segment(self, segment: Segment) -> None:
        """Takes the header out of the LLRs, and puts it on their tag."""
        meta, payload = self._read(segment, BINARY)
        self.emit(meta, payload.evidence)


class complex_header_reader(_Reader):
    """A complex stream in; out, its payload at unit gain, with header and precision on the tag."""

    def __init__(self) -> None:
        super().__init__(np.complex64)

    def on_segment(self, segment: Segment) -> None:
        """Takes the header out of the symbols, and puts it on their tag."""
        meta, payload = self._read(segment, COMPLEX)
        meta |= {PAYLOAD_VALUES: payload.size} | precision.tag_of(payload)
        self.emit(meta, precision.symbols_of(payload))

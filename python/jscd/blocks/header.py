"""The stages on either side of the channel: only what the header says gets across."""

import dataclasses

import numpy as np

from jscd import checks
from jscd.arrays import to_symbols
from jscd.blocks import pdu
from jscd.blocks.segments import Segment, SegmentBlock
from jscd.schemes import weaving
from jscd.schemes.header import COPIES


class header_inserter(SegmentBlock):
    """Bits in, the whole stream's symbols out. `copies` of 0 takes the scheme's own."""

    def __init__(self, copies: int = 0) -> None:
        self._copies = int(checks.choice("copies", str(copies), [str(n) for n in (0, *COPIES)]))
        super().__init__([np.uint8], [np.float32])

    def on_segment(self, segment: Segment) -> None:
        header = pdu.meta_to_header(segment.meta or {})
        header = dataclasses.replace(header, copies=self._copies or header.copies)
        self.emit({}, weaving.insert_header(header, to_symbols(segment.items)))


class header_reader(SegmentBlock):
    """A stream's LLRs in, the payload's out, with the header on their tag."""

    def __init__(self) -> None:
        super().__init__([np.float32], [np.float32])

    def on_segment(self, segment: Segment) -> None:
        header, payload = weaving.read_header(segment.items)
        self.emit(pdu.header_to_meta(header), payload.evidence)

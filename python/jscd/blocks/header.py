"""The stages on either side of the channel: only what the header says gets across."""

import dataclasses

import numpy as np

from jscd import checks
from jscd.arrays import to_symbols
from jscd.blocks import pdu
from jscd.blocks.framer import Frame
from jscd.blocks.streams import StreamBlock
from jscd.schemes import framing
from jscd.schemes.header import COPIES


class header_inserter(StreamBlock):
    """A frame of bits in, the whole stream's symbols out. `copies` of 0 takes the scheme's own."""

    def __init__(self, copies: int = 0) -> None:
        self._copies = int(checks.choice("copies", str(copies), [str(n) for n in (0, *COPIES)]))
        super().__init__([np.uint8], [np.float32])

    def on_frame(self, frame: Frame) -> None:
        header = pdu.meta_to_header(frame.meta or {})
        header = dataclasses.replace(header, copies=self._copies or header.copies)
        self.emit({}, to_symbols(framing.insert_header(header, frame.items)))


class header_reader(StreamBlock):
    """A stream's LLRs in, the payload's out, with the header on their tag."""

    def __init__(self) -> None:
        super().__init__([np.float32], [np.float32])

    def on_frame(self, frame: Frame) -> None:
        header, payload = framing.read_header(frame.items)
        self.emit(pdu.header_to_meta(header), payload)

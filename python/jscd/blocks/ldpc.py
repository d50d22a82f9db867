"""The LDPC code, on anyone's bytes."""

import numpy as np

from jscd.arrays import fit
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment
from jscd.fec import ldpc

_UNPADDED = "ldpc_bytes"  # a key of the tag


def _rows(items: np.ndarray, length: int) -> np.ndarray:
    return fit(items, -(-items.size // length) * length).reshape(-1, length)


class ldpc_encoder(SegmentBlock):
    """Each `data_bytes` bytes become `coded_bits` bytes of 0 or 1. It pads a segment with zeros."""

    def __init__(self, data_bytes: int = 1000, coded_bits: int = 16000) -> None:
        self._bits, self._bytes = ldpc.check_sizes(data_bytes, coded_bits), int(data_bytes)
        super().__init__([np.uint8], [np.uint8], unit=self._bytes)

    def on_segment(self, segment: Segment) -> None:
        """Codes the bytes."""
        coded = [ldpc.encode_bytes(row, self._bits) for row in _rows(segment.items, self._bytes)]
        meta = None if segment.meta is None else segment.meta | {_UNPADDED: segment.items.size}
        self.emit(meta, np.concatenate(coded))


class ldpc_decoder(SegmentBlock):
    """LLRs in, bytes out. A codeword that fails gives its best guess, and counts in `failures`."""

    def __init__(self, data_bytes: int = 1000, coded_bits: int = 16000) -> None:
        self._bits, self._bytes = ldpc.check_sizes(data_bytes, coded_bits), int(data_bytes)
        self.failures = 0
        super().__init__([np.float32], [np.uint8], unit=self._bits)

    def on_segment(self, segment: Segment) -> None:
        """Decodes the LLRs. A tagged segment's metadata gets its own `failures`."""
        guesses = [ldpc.guess_bytes(row, self._bytes) for row in _rows(segment.items, self._bits)]
        data, failures = (
            np.concatenate([data for data, _ in guesses]),
            sum(not ok for _, ok in guesses),
        )
        self.failures += failures
        if (meta := segment.meta) is not None:
            count, meta = meta.get(_UNPADDED), meta | {"failures": failures}
            data = data[:count] if isinstance(count, int) and count > 0 else data
        self.emit(meta, data)

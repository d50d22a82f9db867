"""The channel models as blocks."""

from typing import Any

import numpy as np

from jscd.blocks import precision
from jscd.blocks.outbox import Tag
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment
from jscd.blocks.stream_block import StreamBlock
from jscd.channels import Channel


class channel_model(StreamBlock):
    """Symbols of +1 and -1 in, true LLRs out; see jscd.Channel.

    `snr` is Es/N0 in dB, and an LLR is ln P(1)/P(0). Tags pass through.
    """

    SETTINGS = ("kind", "seed")

    def __init__(
        self, kind: str = "awgn", snr: float = 0.0, ber: float = 0.01, seed: int = 0
    ) -> None:
        self._channel = Channel(kind, snr, ber, seed)
        self._set_up(kind=kind, seed=seed)
        super().__init__([np.float32], [np.float32])

    def _configure(self, kind: str, seed: int) -> None:
        self._channel = Channel(kind, self._channel.snr, self._channel.ber, seed)

    def set_snr(self, snr: float) -> None:
        """A new Es/N0 in dB. Out of range, it raises InputError, as release 1.0 promised."""
        self._channel.set_level(snr, self._channel.ber)

    def set_ber(self, ber: float) -> None:
        """A new chance of a flip or an erasure. It raises as set_snr() does."""
        self._channel.set_level(self._channel.snr, ber)

    def wanted(self, port: int, room: int) -> int:
        """No more than can be written at once, so that a new level soon shows."""
        return 0 if self.has_output() else room

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        """Puts the symbols through the channel."""
        self.outboxes[0].put(self._channel(items), tags)


class complex_channel(SegmentBlock):
    """Complex symbols in; out, the same in noise, with any fading divided out.

    In fading, each segment's tag tells the receiver how sure each value is, as its own estimate
    would. So it works a segment at a time.
    """

    SETTINGS = ("kind", "snr", "ber", "seed")

    def __init__(
        self, kind: str = "awgn", snr: float = 0.0, ber: float = 0.01, seed: int = 0
    ) -> None:
        self._seed: int | None = None
        self._changes = 0
        self._set_up(kind=kind, snr=snr, ber=ber, seed=seed)
        super().__init__([np.complex64], [np.complex64], unit=1)

    def _configure(self, seed: int, **settings: Any) -> None:
        # Or each move of a slider would bring the same noise again.
        changes = self._changes + 1 if seed == self._seed else 0
        channel = Channel(seed=[seed, changes] if changes else seed, **settings)
        channel(np.empty(0, np.complex64))
        self._channel, self._seed, self._changes = channel, seed, changes

    def on_segment(self, segment: Segment) -> None:
        """Puts the symbols through the channel, and tags any fading."""
        soft = self._channel(segment.items)
        meta = segment.meta
        if meta is not None and self._channel.kind != "awgn":
            meta = meta | precision.tag_of(soft)
        self.emit(meta, precision.symbols_of(soft))

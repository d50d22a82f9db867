"""The channel models as a block."""

import numpy as np

from jscd.blocks.outbox import Tag
from jscd.blocks.streams import StreamBlock
from jscd.channels import Channel


class channel_model(StreamBlock):
    """Symbols of +1 and -1 in, true LLRs out; see jscd.Channel. Tags pass through."""

    def __init__(
        self, kind: str = "awgn", snr: float = 0.0, ber: float = 0.01, seed: int = 0
    ) -> None:
        self._channel = Channel(kind, snr, ber, seed)
        super().__init__([np.float32], [np.float32])

    def set_snr(self, snr: float) -> None:
        """A new Es/N0 in dB."""
        self._channel.set_level(snr, self._channel.ber)

    def set_ber(self, ber: float) -> None:
        """A new chance of a flip or an erasure."""
        self._channel.set_level(self._channel.snr, ber)

    def wanted(self, port: int, room: int) -> int:
        # No more than can be written at once, so that a new level soon shows.
        return 0 if self.outbox else room

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        self.outbox.put(0, self._channel(items), tags)

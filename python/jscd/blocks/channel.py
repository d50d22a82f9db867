"""The channel models as a block."""

import numpy as np

from gnuradio import gr
from jscd.blocks.base import Block
from jscd.channels import Channel


class channel_model(Block):
    """Symbols of +1 and -1 in, true LLRs out; see jscd.Channel. Tags pass through."""

    def __init__(
        self, kind: str = "awgn", snr: float = 0.0, ber: float = 0.01, seed: int = 0
    ) -> None:
        self._channel = Channel(kind, snr, ber, seed)
        super().__init__([np.float32], [np.float32])
        self.set_tag_propagation_policy(gr.TPP_ONE_TO_ONE)

    def set_snr(self, snr: float) -> None:
        self._channel.set_level(snr, self._channel.ber)

    def set_ber(self, ber: float) -> None:
        self._channel.set_level(self._channel.snr, ber)

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        count = min(input_items[0].size, output_items[0].size)
        output_items[0][:count] = self._channel(input_items[0][:count])
        self.consume(0, count)
        return count

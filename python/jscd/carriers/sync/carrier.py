"""Someone else's binary modem as the link sees it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd.carriers.base import Carrier, Medium
from jscd.carriers.listener import Listener
from jscd.carriers.sync import frames
from jscd.carriers.sync.deframer import Deframer
from jscd.io.recordings.reading import Recording
from jscd.schemes.budget import SYMBOL_RATE


class SyncFramed(Carrier):
    """What follows from the sync frames, whatever carries them."""

    is_complex = False
    reach = -6.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.frame_seconds = frames.LONGEST / self.symbol_rate

    def snr_shift(self, snr: float) -> float:
        """What the doubt about slips costs, in dB. It is a chosen margin."""
        return -0.1

    def room(self, air_symbols: int) -> int:
        """The bits that are left beside the sync words and headers."""
        return frames.bits_carried(air_symbols)

    def air_symbols(self, symbols: int) -> int:
        """The bits in a pass's frames."""
        return frames.air_symbols(symbols)


class SyncCarrier(SyncFramed):
    """Sends +1 and -1 as float32, one a symbol, and listens to the soft values that come back.

    Its SNRs are those of the soft values, whatever the modem needed on the air.
    """

    NAME = "sync"
    MEDIUM = Medium.BITS
    OPTIONS = SENDER_OPTIONS = (SYMBOL_RATE,)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.rate = self.bandwidth = self.symbol_rate

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[np.ndarray]:
        """One pass, a frame at a time. A binary modem has no silence, so there is no gap."""
        return frames.frame((stream > 0).view(np.uint8))

    def listener(self) -> Listener:
        """A new Deframer."""
        return Deframer()

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """The level of soft values says nothing."""
        return "no sync word was found; check --framed and the modem"

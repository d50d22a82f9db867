"""Someone else's binary modem as the link sees it."""

from collections.abc import Iterator

import numpy as np

from jscd.carriers.base import SYMBOL_RATE, Carrier, Listener
from jscd.carriers.sync import frames
from jscd.carriers.sync.deframer import Deframer


class SyncCarrier(Carrier):
    """Sends +1 and -1 as float32, one a symbol, and listens to the soft values that come back.

    Its SNRs are those of the soft values, whatever the modem needed on the air.
    """

    NAME = "sync"
    OPTIONS = (SYMBOL_RATE,)
    LISTENER_OPTIONS = ()
    SAMPLE_KIND = "fiub"

    is_complex = False
    reach = -6.0

    def snr_shift(self, snr: float) -> float:
        """What the doubt about slips costs, in dB. It is a chosen margin."""
        return -0.1

    def room(self, air_symbols: int) -> int:
        """The bits that are left beside the sync words and headers."""
        return frames.bits_carried(air_symbols)

    def air_symbols(self, symbols: int) -> int:
        """The bits in a pass's frames."""
        return frames.air_symbols(symbols)

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[np.ndarray]:
        """One pass, a frame at a time. A binary modem has no silence, so there is no gap."""
        return frames.frame((stream > 0).view(np.uint8))

    def listener(self) -> Listener:
        """A new Deframer."""
        return Deframer()

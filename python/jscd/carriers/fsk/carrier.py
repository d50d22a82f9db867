"""Two tones from someone else's sender, as the link sees them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd.carriers.band_carrier import BandCarrier
from jscd.carriers.base import Medium
from jscd.carriers.fsk.listener import FskListener
from jscd.carriers.gmsk.carrier import CHIP_SYMBOL_RATE
from jscd.carriers.listener import Listener
from jscd.carriers.sync.carrier import SyncFramed
from jscd.errors import InputError

_SOUND_RATE = 48000


class FskCarrier(SyncFramed, BandCarrier):
    """Hears sync frames in I and Q, at an index from 0.5 to 2. Its SNRs are of the soft values."""

    NAME = "fsk"
    USUAL_SYMBOL_RATE = CHIP_SYMBOL_RATE
    SENT_BY = "a modem of your own, fed by `tx --framed`,"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.bandwidth = 3 * self.symbol_rate

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[np.ndarray]:
        """Raises InputError."""
        raise InputError(f"the {self.NAME} carrier only receives")

    def listener(self) -> Listener:
        """A new FskListener."""
        is_audio = self.MEDIUM is Medium.SOUND
        return FskListener(self._sps, self.symbol_rate, self.options["offset"], is_audio)


class FskAudio(FskCarrier):
    """The same in an FM receiver's audio, or as two tones in any sound."""

    NAME = "fsk-audio"
    MEDIUM = Medium.SOUND

    def __init__(self, **options: Any) -> None:
        is_told = options.get("rate") or options.get("sps")
        super().__init__(**options | ({} if is_told else {"rate": _SOUND_RATE}))

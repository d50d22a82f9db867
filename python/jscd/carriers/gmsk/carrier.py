"""GMSK as the link sees it: samples for an SDR, or tones for a chip."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.band_carrier import STRETCH, BandCarrier
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.gmsk import acquisition, tones
from jscd.carriers.listener import Listener
from jscd.carriers.single import frames
from jscd.carriers.single.demodulator import Demodulator
from jscd.carriers.single.waveform import Waveform
from jscd.io.recordings.reading import Recording
from jscd.schemes.budget import SYMBOL_RATE

WAVEFORM = Waveform(tones.FRAMING, acquisition.find_frames, is_gmsk=True)
CHIP_SYMBOL_RATE = 9600
"""The default of the carriers for FSK chips."""

_AMPLITUDE = 0.95
_LOSS_DB = 0.5  # with a poor filter and deviation; see `python -m benchmarks.fsk_limits`


class _Gmsk(Carrier):
    is_complex = False
    reach = -5.0

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.bandwidth, self.frame_seconds = 1.5 * self.symbol_rate, frames.FRAME / self.symbol_rate

    def snr_shift(self, snr: float) -> float:
        """What the receiver loses by its estimates, and by not knowing the sender's filter."""
        return -_LOSS_DB

    def room(self, air_symbols: int) -> int:
        """The bits that are left beside the openings, pilots and headers."""
        return frames.values_carried(air_symbols, "bpsk")

    def air_symbols(self, symbols: int) -> int:
        """The tones in a pass's frames and its guard."""
        return frames.air_symbols(symbols, "bpsk")


class GmskCarrier(_Gmsk, BandCarrier):
    """Samples of steady envelope, as a chip would send them. docs/formats.md has the frame."""

    NAME = "gmsk"
    USUAL_SYMBOL_RATE = CHIP_SYMBOL_RATE
    MORSE_AMPLITUDE = _AMPLITUDE

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._modulator = tones.Modulator(self._sps)

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[Samples]:
        """One pass and its gap, as complex64."""
        count, silence = math.ceil(STRETCH / self._sps), np.broadcast_to(np.float32(0), gap)
        for part in itertools.chain(tones.tones_of(stream), [silence]):
            for at in range(0, part.size, count):
                samples = self._modulator.feed(part[at : at + count])
                yield samples * (0 if part is silence else _AMPLITUDE)

    def listener(self) -> Listener:
        """A new Demodulator."""
        return Demodulator(self._sps, self.symbol_rate, self.options["offset"], WAVEFORM)


class GmskBits(_Gmsk):
    """Sends the tones as +1 and -1, one a symbol. Its SNRs are those on the air.

    Its listener is for checking what a chip is given. It takes no errors: the air needs `gmsk`.
    """

    NAME = "gmsk-bits"
    MEDIUM = Medium.BITS
    OPTIONS = SENDER_OPTIONS = (SYMBOL_RATE,)

    def __init__(self, symbol_rate: float | None = None, **options: Any) -> None:
        super().__init__(
            symbol_rate=CHIP_SYMBOL_RATE if symbol_rate is None else symbol_rate, **options
        )
        self.rate = self.symbol_rate

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[np.ndarray]:
        """One pass, a frame at a time. A chip has no silence, so there is no gap."""
        return tones.tones_of(stream)

    def listener(self) -> Listener:
        """It plays the chip."""
        return _ToneListener(2, self.symbol_rate, 0, WAVEFORM)

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """The level of tones says nothing."""
        return "no frame was found among the bytes for a chip; for I and Q, give --format"


class _ToneListener(Demodulator):
    judges_level = False

    def _begin(self) -> None:
        self._modulator = tones.Modulator(2)
        super()._begin()

    def _hold(self, samples: np.ndarray) -> None:
        super()._hold(self._modulator.feed(np.where(samples > 0, 1, -1).astype(np.float32)))

"""The voice carrier as the link sees it."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from jscd.arrays import Floats, Samples, to_complex
from jscd.carriers import morse
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.listener import Listener
from jscd.carriers.resampler import low_pass
from jscd.carriers.voice import frames, ofdm
from jscd.carriers.voice.frames import ROOM, SUBCARRIERS, SYMBOLS
from jscd.carriers.voice.listener import CELL_SNR, VoiceListener
from jscd.errors import InputError
from jscd.io import sampling
from jscd.io.recordings.reading import Recording
from jscd.options import number

RATE = number("rate", (6000, 384000), 48000, "HZ", sampling.RATE.help)
LEAD_IN = number("lead_in", (0, 10), 0.3, "S", "seconds of sound first, for a VOX or a squelch")

_FULL_SCALE, _HIGHEST_PEAK = 0.9, 10 ** (6.85 / 20)
_CUTOFF, _SPAN = 1270, 96  # hertz, and samples at the OFDM's rate
_TAIL = 1  # symbols, in which the filter empties
# In dB, fitted to the rows for white noise of `python -m benchmarks.voice_limits`.
_ESTIMATION_LOSS_DB, _OWN_SNR = 0.25, 25
_MORSE_HERTZ = 1000


class VoiceCarrier(Carrier):
    """Real audio. Its SNRs are in 2.5 kHz, and its air symbols are cells, 1,875 a second."""

    NAME = "voice"
    MEDIUM = Medium.SOUND
    OPTIONS = (RATE, LEAD_IN)
    SENDER_OPTIONS = (LEAD_IN,)
    PLAN: ClassVar = {"scheme": "hybrid", "seconds": 36, "design_snr": 5.5}

    bandwidth, frame_seconds = SUBCARRIERS * ofdm.HERTZ, SYMBOLS * ofdm.SECONDS
    reach = -5.0
    symbol_rate = SUBCARRIERS / ofdm.SECONDS

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.rate = self.options["rate"]
        self._lead_in = int(self.options["lead_in"] / ofdm.SECONDS)
        self._filter = low_pass(_CUTOFF / ofdm.RATE, _SPAN, ofdm.RATE / self.rate, 1024)
        self._made = 0

    def snr_shift(self, snr: float) -> float:
        """From an SNR in 2.5 kHz to a cell's Es/N0, less what estimation and clipping lose."""
        own = 1 + 10 ** ((snr - _OWN_SNR) / 10)
        return 10 * math.log10(CELL_SNR / own) - _ESTIMATION_LOSS_DB

    def room(self, air_symbols: int) -> int:
        """The complex symbols in as many whole frames as fit."""
        count = (air_symbols // SUBCARRIERS - self._lead_in - _TAIL) // SYMBOLS
        if count < 1:
            least = self.air_symbols(1) / self.symbol_rate
            raise InputError(f"a pass of sound takes at least {least:.3g} seconds")
        return min(count, frames.MOST_FRAMES) * ROOM // 2

    def air_symbols(self, symbols: int) -> int:
        """The cells in a pass, with its lead-in."""
        return SUBCARRIERS * (self._lead_in + -(-2 * symbols // ROOM) * SYMBOLS + _TAIL)

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[Floats]:
        """One pass and its gap, as float32 audio within full scale."""
        if not np.iscomplexobj(stream) or 2 * stream.size > frames.MOST_FRAMES * ROOM:
            raise InputError(
                f"a voice pass is up to {frames.MOST_FRAMES * ROOM // 2} complex symbols"
            )
        filler = np.resize(to_complex(frames.SCRAMBLER[::-1].copy()), (self._lead_in, SUBCARRIERS))
        grids = itertools.chain([filler] * bool(filler.size), frames.grids(stream))
        for samples in map(ofdm.modulate, grids):
            yield self._audio(samples)
        for _ in range(_TAIL + gap // SUBCARRIERS):
            yield self._audio(np.zeros(ofdm.LENGTH, np.complex64))

    def morse(self, callsign: str) -> Iterator[Floats]:
        """Keys a tone, at the signal's mean power."""
        done = 0
        for envelope in morse.keying(callsign, self.rate):
            times, done = (done + np.arange(envelope.size)) / self.rate, done + envelope.size
            tone = _FULL_SCALE / _HIGHEST_PEAK * np.cos(2 * np.pi * _MORSE_HERTZ * times)
            yield (envelope * tone).astype(np.float32)

    def listener(self) -> Listener:
        """A new VoiceListener."""
        return VoiceListener(self.rate)

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """Sound may also hold the single carrier."""
        advice = "if it holds the single-carrier signal, give its --symbol-rate"
        return f"no frame of the voice waveform was found; {trouble or advice}"

    def _audio(self, samples: Samples) -> Floats:
        smooth = self._filter.feed(samples)
        cycles = (self._made + np.arange(smooth.size)) * ofdm.MIDDLE % self.rate / self.rate
        self._made += smooth.size
        limited = smooth * (_FULL_SCALE / np.abs(smooth).clip(_HIGHEST_PEAK))
        return (limited * np.exp(2j * np.pi * cycles)).real.astype(np.float32)

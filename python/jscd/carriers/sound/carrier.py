"""The sending end of a waveform of sound, and its sums for the link."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from jscd.arrays import Samples, to_complex
from jscd.carriers import morse
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.resampler import Mixer, low_pass
from jscd.carriers.sound import ofdm
from jscd.carriers.sound.grid import MOST_FRAMES, Grid
from jscd.carriers.sound.listener import BANDWIDTH, cell_snr
from jscd.errors import InputError
from jscd.io import sampling
from jscd.io.recordings.reading import Recording
from jscd.options import Option, number

RATE = number("rate", (6000, 384000), 48000, "HZ", sampling.RATE.help)
LEAD_IN = number("lead_in", (0, 10), 0.3, "S", "seconds of sound first, for a VOX or a squelch")
PEAK = number(
    "peak",
    (3, 7),
    None,
    "DB",
    "how far the sound's peaks are over its mean: less is louder, but coarser (default: 6.85)",
)
FULL_SCALE = 0.9

_CUTOFF, _SPAN = 1270, 96  # hertz, and samples at the OFDM's rate
_TAIL = 96  # samples, in which the filter empties
# Roughly the SNR that flattening the peaks to each height leaves, in dB.
_PEAKS, _OWN_SNRS = (3, 4, 5, 6, ofdm.USUAL_PEAK_DB), (11.5, 14.5, 18, 22, 25)
_MORSE_HERTZ = 1000
_STRETCH = 2**17  # samples


class SoundCarrier(Carrier):
    """OFDM as real audio. Its SNRs are in 2.5 kHz, and its air symbols are cells."""

    MEDIUM = Medium.SOUND
    OPTIONS: ClassVar[tuple[Option, ...]] = (RATE, LEAD_IN, PEAK)
    SENDER_OPTIONS = (LEAD_IN, PEAK)
    PLAN: ClassVar = {"scheme": "hybrid", "seconds": 36, "design_snr": 5.5}
    OFDM: ClassVar[ofdm.Ofdm]
    GRID: ClassVar[Grid]
    ESTIMATION_LOSS_DB: ClassVar[float]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.rate, self._symbols = self.options["rate"], len(self.GRID.is_pilot)
        self.symbol_rate = self.OFDM.subcarriers / self.OFDM.seconds
        self.bandwidth = self.OFDM.subcarriers * self.OFDM.hertz
        self.frame_seconds = self._symbols * self.OFDM.seconds
        self._peak_db = self.options["peak"] or ofdm.USUAL_PEAK_DB
        self._lead_in = int(self.options["lead_in"] / self.OFDM.seconds)
        self._filter = low_pass(_CUTOFF / ofdm.RATE, _SPAN, ofdm.RATE / self.rate, 1024)
        self._mixer = Mixer(ofdm.MIDDLE / self.rate)

    @property
    def snr_bandwidth(self) -> float:
        """As radio amateurs have it."""
        return BANDWIDTH

    def snr_shift(self, snr: float) -> float:
        """From an SNR in 2.5 kHz to a cell's Es/N0, less what estimation and clipping lose."""
        own = 10 ** (-np.interp(self._peak_db, _PEAKS, _OWN_SNRS) / 10)
        noise = 1 + own * 10 ** (snr / 10)
        return 10 * math.log10(cell_snr(self.OFDM) / noise) - self.ESTIMATION_LOSS_DB

    def room(self, air_symbols: int) -> int:
        """The complex symbols in as many whole frames as fit."""
        count = (air_symbols - self.air_symbols(0)) // self.GRID.is_pilot.size
        if count < 1:
            least = self.air_symbols(1) / self.symbol_rate
            raise InputError(f"a pass of sound takes at least {least:.3g} seconds")
        return min(count, MOST_FRAMES) * self.GRID.room // 2

    def air_symbols(self, symbols: int) -> int:
        """The cells in a pass, with its lead-in."""
        rows = self._lead_in + self.GRID.frames_for(2 * symbols) * self._symbols
        return self.OFDM.subcarriers * rows + -(-self.OFDM.subcarriers * _TAIL // self.OFDM.length)

    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[np.ndarray]:
        """One pass and its gap, within full scale."""
        most = MOST_FRAMES * self.GRID.room // 2
        if not np.iscomplexobj(stream) or stream.size > most:
            raise InputError(f"a {self.NAME} pass is up to {most} complex symbols")
        shape = self._lead_in, self.OFDM.subcarriers
        filler = np.resize(to_complex(self.GRID.scrambler[::-1].copy()), shape)
        grids = itertools.chain([filler] * bool(filler.size), self.GRID.fill(stream))
        silence = np.zeros(_TAIL + gap // self.OFDM.subcarriers * self.OFDM.length, np.complex64)
        count = math.ceil(_STRETCH * ofdm.RATE / self.rate)
        frames = (self.OFDM.modulate(grid, self.options["peak"]) for grid in grids)
        for samples in itertools.chain(frames, [silence]):
            for at in range(0, samples.size, count):
                yield self._output(self._analytic(samples[at : at + count]))

    def morse(self, callsign: str) -> Iterator[np.ndarray]:
        """Keys a tone, at the signal's mean power."""
        tone = Mixer(_MORSE_HERTZ / self.rate)
        for envelope in morse.keying(callsign, self.rate):
            yield self._output(tone.feed(envelope * (FULL_SCALE / 10 ** (self._peak_db / 20))))

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """Other modes and rates have been tried by then."""
        advice = "check its level, and turn off any noise suppression"
        return f"no frame of our sound was found; {trouble or advice}"

    def _analytic(self, samples: Samples) -> Samples:
        smooth = self._filter.feed(samples)
        sizes = np.abs(smooth).clip(10 ** (self._peak_db / 20))
        return self._mixer.feed(smooth * (np.float32(FULL_SCALE) / sizes))

    def _output(self, analytic: Samples) -> np.ndarray:
        return analytic.real.astype(np.float32)

"""The voice waveform as a voice radio puts it on the air, so that an SDR can be either end."""

import math
from typing import Any, ClassVar

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.base import Medium
from jscd.carriers.listener import Listener
from jscd.carriers.resampler import Mixer, low_pass
from jscd.carriers.sound.carrier import FULL_SCALE, LEAD_IN, PEAK
from jscd.carriers.sound.listener import sane
from jscd.carriers.sound.ofdm import MIDDLE
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.carriers.voice.listener import VoiceListener
from jscd.errors import InputError
from jscd.io.recordings.reading import Recording
from jscd.io.sampling import OFFSET, RATE
from jscd.options import number

_DEVIATION = 3000  # hertz, at the peaks
_CHANNEL, _CHANNEL_SLOPE, _AUDIO_RATE = 6500, 2500, 24000  # hertz
_WIDE, _WIDE_SLOPE, _WIDE_RATE = 20000, 8000, 48000
_MOST_MISTUNING, _LEAST_RETUNING = 12000, 600
_BLOCK = 4800  # samples at the wide rate, which are tuned as one


class _OnTheAir(VoiceCarrier):
    MEDIUM = Medium.BASEBAND
    OPTIONS = (number("rate", (6000, 2e7), 48000, "HZ", RATE.help), LEAD_IN, PEAK, OFFSET)
    LISTENER_OPTIONS = (OFFSET,)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._dial = self.options["offset"] or 0
        if abs(self._dial) > self.rate / 2:
            raise InputError(
                f"offset {self._dial:g} Hz is outside the band, which ends at ±{self.rate / 2:g}"
            )

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """It does not search the band."""
        advice = "give the radio's dial as --freq or --offset, and check --ppm"
        return f"no frame was found at {self._dial:+.0f} Hz; {trouble or advice}"


class UpperSideband(_OnTheAir):
    """`offset` is the dial's frequency, to within 200 Hz."""

    NAME = "usb"
    SIDE: ClassVar[int] = 1

    def listener(self) -> Listener:
        """It hears only its own sideband."""
        return _SidebandListener(self.rate, self._dial, self.SIDE)

    def _output(self, analytic: Samples) -> np.ndarray:
        return (analytic if self.SIDE > 0 else analytic.conj()).astype(np.complex64)


class LowerSideband(UpperSideband):
    """The mirror image of the upper one."""

    NAME = "lsb"
    SIDE = -1


class NarrowFm(_OnTheAir):
    """Peaks of 3 kHz deviation. `offset` is the channel's frequency, to within 12 kHz."""

    NAME = "nbfm"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.rate < 2 * _CHANNEL:
            raise InputError(f"FM needs a rate of at least {2 * _CHANNEL}, not {self.rate:g}")
        self.bandwidth, self._phase = 2 * _WIDE, 0.0

    def listener(self) -> Listener:
        """Its SNRs are those of the sound."""
        return _FmListener(self.rate, self._dial)

    def _output(self, analytic: Samples) -> np.ndarray:
        steps = analytic.real * (2 * np.pi * _DEVIATION / FULL_SCALE / self.rate)
        phases = np.append(self._phase, self._phase + steps.cumsum(dtype=float))
        self._phase = phases[-1] % (2 * np.pi)
        return (FULL_SCALE * np.exp(1j * phases[1:])).astype(np.complex64)


class _SidebandListener(VoiceListener):
    def __init__(self, rate: float, dial: float, side: int) -> None:
        self._dial = dial
        super().__init__(rate, dial + side * MIDDLE)

    def _offset(self, mistuning: float) -> float:
        return self._dial + mistuning


class _FmListener(VoiceListener):
    """A discriminator that follows the strongest signal near the dial."""

    def __init__(self, rate: float, dial: float) -> None:
        self._input_rate, self._dial = rate, dial
        super().__init__(_AUDIO_RATE)

    def _begin(self) -> None:
        super()._begin()
        rate, step = self._input_rate, self._input_rate / _WIDE_RATE
        self._to_dial, self._to_signal = Mixer(-self._dial / rate), Mixer(0)
        span, cutoff = max(3.3 * rate / _WIDE_SLOPE, 32), min(_WIDE / rate, 0.45)
        self._wide = low_pass(cutoff, span, step, math.ceil(256 / step))
        span, step = 3.3 * _WIDE_RATE / _CHANNEL_SLOPE, _WIDE_RATE / _AUDIO_RATE
        self._channel = low_pass(_CHANNEL / _WIDE_RATE, span, step, 1)
        self._unused, self._last = np.empty(0, np.complex64), np.zeros(1, complex)

    def _hold(self, samples: np.ndarray) -> None:
        wide = np.append(self._unused, self._wide.feed(self._to_dial.feed(sane(samples))))
        *blocks, self._unused = np.split(wide, range(_BLOCK, wide.size + 1, _BLOCK))
        for block in blocks:
            self._discriminate(block)

    def _hold_tail(self) -> None:
        self._discriminate(np.append(self._unused, self._wide.finish()))
        super()._hold_tail()

    def _discriminate(self, block: Samples) -> None:
        hertz = np.fft.fftfreq(_BLOCK, 1 / _WIDE_RATE)
        power = np.abs(np.fft.fft(block, _BLOCK)) ** 2
        width = np.abs(hertz) < _DEVIATION
        sums = np.fft.ifft(np.fft.fft(power) * np.fft.fft(width)).real
        near = (
            np.abs(hertz - hertz[np.argmax(sums * (np.abs(hertz) <= _MOST_MISTUNING))]) < _CHANNEL
        )
        above = (power - np.median(power))[near].clip(0).astype(float) + 1e-300
        middle = float(np.average(hertz[near], weights=above))
        if abs(middle + self._to_signal.cycles * _WIDE_RATE) > _LEAST_RETUNING:
            self._to_signal = self._to_signal.retuned(-middle / _WIDE_RATE)
        channel = np.append(self._last, self._channel.feed(self._to_signal.feed(block)))
        self._last = channel[-1:]
        super()._hold(np.angle(channel[1:] * channel[:-1].conj()))

    def _offset(self, mistuning: float) -> float:
        return self._dial - self._to_signal.cycles * _WIDE_RATE

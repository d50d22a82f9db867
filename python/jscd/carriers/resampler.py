"""Moving a stream of samples in frequency, and filtering it while changing its rate."""

import math
from collections.abc import Callable

import numpy as np

from jscd import _core
from jscd.arrays import Samples

_MIXED_AT_ONCE = 1024


class Resampler:
    """A polyphase filter: output k is the sum over n of x[n] response(k step - n).

    Times are in input samples, and are rounded to one of `phases` a sample. The response is zero
    outside 0 to `span`. The result does not depend on how the input is cut.
    """

    def __init__(
        self, response: Callable[[np.ndarray], np.ndarray], span: float, step: float, phases: int
    ) -> None:
        taps = -(-(math.floor(span) + 1) // _core.TAP_GROUP) * _core.TAP_GROUP
        times = np.arange(phases)[:, None] / phases + np.arange(taps)[::-1]
        bank = np.where(times <= span, response(times), 0)
        self._bank = np.repeat(bank, 2, axis=1).astype(np.float32)  # for I and for Q
        self.span, self.taps, self._step = span, taps, step
        self._held = np.zeros(taps - 1, np.complex64)
        self._taken = self._made = 0

    def feed(self, samples: Samples) -> Samples:
        """The outputs that these samples complete."""
        held = np.concatenate([self._held, samples], dtype=np.complex64)
        result = _core.resample(held, self._taken, self._bank, 0, self._step, self._made)
        self._held = held[samples.size :].copy()
        self._taken += samples.size
        self._made += result.size
        return result

    def finish(self) -> Samples:
        """The outputs that the last samples are still part of."""
        return self.feed(np.zeros(math.ceil(self.span), np.complex64))

    def once(self, samples: Samples, start: float) -> Samples:
        """Apart from the stream: the outputs from time `start` on, where time 0 is the sample that
        has `taps` - 1 before it."""
        return _core.resample(samples, 0, self._bank, start, self._step, 0)


def low_pass(cutoff: float, span: float, step: float, phases: int) -> Resampler:
    """A sinc under a Hamming window, half as strong at `cutoff` cycles a sample.

    Its slope is 3.3 / `span` wide, and beyond that it is 53 dB down.
    """

    def response(times: np.ndarray) -> np.ndarray:
        window = 0.54 - 0.46 * np.cos(2 * np.pi * times / span)
        return 2 * cutoff * np.sinc(2 * cutoff * (times - span / 2)) * window

    return Resampler(response, span, step, phases)


class Mixer:
    """Multiplies a stream by exp(2 pi j `cycles` n), for its samples n = 0, 1 and so on."""

    def __init__(self, cycles: float, phase: float = 0) -> None:
        self.cycles, self._phase = cycles, phase
        self._turns = np.exp(2j * np.pi * cycles * np.arange(_MIXED_AT_ONCE)).astype(np.complex64)

    def retuned(self, cycles: float) -> "Mixer":
        """One that goes on from the same phase."""
        return Mixer(cycles, self._phase)

    def feed(self, samples: np.ndarray) -> Samples:
        """The next samples, turned."""
        rows = np.arange(-(-samples.size // _MIXED_AT_ONCE))[:, None] * _MIXED_AT_ONCE
        starts = np.exp(2j * np.pi * (self._phase + self.cycles * rows)).astype(np.complex64)
        self._phase = (self._phase + self.cycles * samples.size) % 1
        return (starts * self._turns).ravel()[: samples.size] * samples

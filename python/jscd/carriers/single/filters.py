"""The sender's pulse shaper, and the receiver's filter down to two samples a symbol."""

import math

import numpy as np

from jscd.carriers.resampler import Resampler
from jscd.carriers.single.frames import ROLL_OFF

_PULSE_SYMBOLS = 16
_FULL_SCALE = 0.95
_PULSE_PHASES, _FILTER_PHASES = 1024, 256  # a symbol: rounding to them is 60 and 48 dB down
_PEAK_PHASES = 32
_CUTOFF = 1.03  # in symbol rates: the signal at its largest offset just passes
_FILTER_SYMBOLS = 7.75  # the slope is then about 0.4 symbol rates wide


def pulse_shaper(sps: float) -> Resampler:
    """From symbols of at most unit size to root-raised-cosine pulses within full scale."""
    # No run of symbols can add up to more than the taps of one phase do.
    phases = int(sps) if sps.is_integer() else _PEAK_PHASES
    taps = np.abs(_pulse(np.arange(_PULSE_SYMBOLS * phases + 1) / phases))
    gain = _FULL_SCALE / max(taps[phase::phases].sum() for phase in range(phases))
    phases = phases if sps.is_integer() else _PULSE_PHASES
    return Resampler(lambda times: gain * _pulse(times), _PULSE_SYMBOLS, 1 / sps, phases)


def channel_filter(sps: float) -> Resampler:
    """From `sps` samples a symbol to two, through a sinc under a Hamming window."""
    if sps == 2:
        return Resampler(np.ones_like, 0, 1, 1)
    span, width = _FILTER_SYMBOLS * sps, 2 * _CUTOFF / sps

    def response(times: np.ndarray) -> np.ndarray:
        window = 0.54 - 0.46 * np.cos(2 * np.pi * times / span)
        return width * np.sinc(width * (times - span / 2)) * window

    return Resampler(response, span, sps / 2, math.ceil(_FILTER_PHASES / sps))


def _pulse(times: np.ndarray) -> np.ndarray:
    t = times - _PULSE_SYMBOLS / 2 + 1e-7  # steps off the formula's removable singularities
    x = 4 * ROLL_OFF * t
    wave = np.sin(np.pi * t * (1 - ROLL_OFF)) + x * np.cos(np.pi * t * (1 + ROLL_OFF))
    return wave / (np.pi * t * (1 - x**2))

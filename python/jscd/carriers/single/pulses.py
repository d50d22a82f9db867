"""The sender's pulse shaper."""

import numpy as np

from jscd.carriers.resampler import Resampler
from jscd.carriers.single.frames import ROLL_OFF

_PULSE_SYMBOLS = 16
_FULL_SCALE = 0.95
_PULSE_PHASES = 1024  # a symbol: the error of rounding to them is 60 dB down
_PEAK_PHASES = 32


def pulse_shaper(sps: float) -> Resampler:
    """From symbols of at most unit size to root-raised-cosine pulses within full scale."""
    # No run of symbols can add up to more than the taps of one phase do.
    phases = int(sps) if sps.is_integer() else _PEAK_PHASES
    taps = np.abs(_pulse(np.arange(_PULSE_SYMBOLS * phases + 1) / phases))
    gain = _FULL_SCALE / max(taps[phase::phases].sum() for phase in range(phases))
    phases = phases if sps.is_integer() else _PULSE_PHASES
    return Resampler(lambda times: gain * _pulse(times), _PULSE_SYMBOLS, 1 / sps, phases)


def _pulse(times: np.ndarray) -> np.ndarray:
    t = times - _PULSE_SYMBOLS / 2 + 1e-7  # steps off the formula's removable singularities
    x = 4 * ROLL_OFF * t
    wave = np.sin(np.pi * t * (1 - ROLL_OFF)) + x * np.cos(np.pi * t * (1 + ROLL_OFF))
    return wave / (np.pi * t * (1 - x**2))

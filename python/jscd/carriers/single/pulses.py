"""The sender's pulse shaper, and the care of its peaks."""

import functools

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.resampler import Resampler
from jscd.carriers.single.frames import ROLL_OFF

_PULSE_SYMBOLS = 16
_FULL_SCALE = 0.95
_PULSE_PHASES = 1024  # a symbol: the error of rounding to them is 60 dB down
_PEAK_PHASES = 32
_TAMED_PEAK, _HIGHEST_PEAK = 10 ** (6.65 / 20), 10 ** (6.85 / 20)  # over the mean amplitude
_TAMING_SPS, _TAMING_ROUNDS = 4, 6
_OVERSHOOT = 1.4  # the filter keeps only part of a narrow peak


def pulse_shaper(sps: float, is_complex: bool = False) -> Resampler:
    """From symbols to root-raised-cosine pulses within full scale.

    The symbols are of at most unit size, or if `is_complex` as tamed() leaves them.
    """
    # No run of symbols can add up to more than the taps of one phase do.
    phases = int(sps) if sps.is_integer() else _PEAK_PHASES
    taps = np.abs(_pulse(np.arange(_PULSE_SYMBOLS * phases + 1) / phases))
    gain = _FULL_SCALE / max(taps[phase::phases].sum() for phase in range(phases))
    gain = _FULL_SCALE / _HIGHEST_PEAK if is_complex else gain
    phases = phases if sps.is_integer() else _PULSE_PHASES
    return Resampler(lambda times: gain * _pulse(times), _PULSE_SYMBOLS, 1 / sps, phases)


def tamed(symbols: Samples) -> Samples:
    """Symbols of unit mean energy, moved a little so that their pulses have no high peaks.

    This is clipping and filtering (Armstrong, 2002): what stands above the limit goes through the
    matched filter and is taken off the symbols, so the spectrum stays as it is.
    """
    size = 1 << (symbols.size + 2 * _PULSE_SYMBOLS).bit_length()
    spectrum, response = np.fft.fft(symbols, size), _response(size)
    for _ in range(_TAMING_ROUNDS):
        wave = np.fft.ifft((spectrum * response).ravel())
        if (sizes := np.abs(wave)).max() < _TAMED_PEAK * 1.01:
            break
        excess = np.fft.fft(wave * (1 - _TAMED_PEAK / sizes.clip(_TAMED_PEAK))).reshape(-1, size)
        spectrum -= _OVERSHOOT * (excess * response).sum(axis=0) / _TAMING_SPS**2
    return np.fft.ifft(spectrum)[: symbols.size].astype(np.complex64)


def within_full_scale(samples: Samples) -> Samples:
    """Clips the rare peak that tamed() has missed, as where two frames meet."""
    return samples * (_FULL_SCALE / np.abs(samples).clip(_FULL_SCALE))


@functools.cache
def _response(size: int) -> np.ndarray:
    """The pulse's spectrum, in rows of one symbol rate."""
    frequencies = np.abs(np.fft.fftfreq(_TAMING_SPS * size, 1 / _TAMING_SPS))
    slope = ((frequencies - (1 - ROLL_OFF) / 2) / ROLL_OFF).clip(0, 1)
    return _TAMING_SPS * np.cos(np.pi / 2 * slope).reshape(-1, size)


def _pulse(times: np.ndarray) -> np.ndarray:
    t = times - _PULSE_SYMBOLS / 2 + 1e-7  # steps off the formula's removable singularities
    x = 4 * ROLL_OFF * t
    wave = np.sin(np.pi * t * (1 - ROLL_OFF)) + x * np.cos(np.pi * t * (1 + ROLL_OFF))
    return wave / (np.pi * t * (1 - x**2))

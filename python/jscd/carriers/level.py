"""The input's level, and what it says about why nothing is heard."""

import math

import numpy as np

from jscd.arrays import Samples

_LOOKED_AT = 2048  # samples of each stretch
_NEAR_FULL_SCALE, _FULL_SCALE = 0.98, 1.0001
_MOST_CLIPPED = 0.01


class LevelMeter:
    """Sums up the samples since it was restarted. Full scale is 1 in each of I and Q."""

    def __init__(self) -> None:
        self.dbfs = -math.inf
        """The latest stretch's power, without its DC offset."""
        self._has_lived = False
        self.restart()

    def restart(self) -> None:
        """Forgets the sums."""
        self.samples = self._parts = self._clipped = 0
        self._has_no_scale = False

    def add(self, samples: Samples) -> None:
        """Takes the next stretch of samples."""
        self.samples += samples.size
        if samples.size < 2:
            return
        with np.errstate(all="ignore"):  # some processors object even to copying a NaN
            some = samples[:: 1 + samples.size // _LOOKED_AT].astype(np.complex64)
        if not np.isfinite(parts := np.abs(some.view(np.float32))).all():
            some, parts = np.nan_to_num(some), np.nan_to_num(parts)
        varying = some.astype(complex) - some[0]  # so that a constant leaves exactly nothing
        power = np.vdot(varying, varying).real / some.size - abs(varying.sum() / some.size) ** 2
        self.dbfs = 10 * math.log10(power) if power > 0 else -math.inf
        parts = parts if parts[1::2].any() else parts[::2]  # as of audio
        self._has_lived |= self.dbfs > -math.inf
        self._has_no_scale |= bool(parts.max() > _FULL_SCALE)
        self._parts += parts.size
        self._clipped += np.count_nonzero(parts > _NEAR_FULL_SCALE)

    def trouble(self, may_be_silent: bool = False) -> str | None:
        """What is wrong with the input, in words, or None. It is dead only if it always was."""
        if self._parts and not (self._has_lived or may_be_silent):
            return "the input is dead: all its samples are the same"
        if self._clipped > _MOST_CLIPPED * self._parts and not self._has_no_scale:
            share = self._clipped / self._parts
            return f"the input clips in {share:.0%} of its samples: lower the gain"
        return None

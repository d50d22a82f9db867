"""Sharing the values and the power between a digital base and an analog remainder.

A share of the values carries the base, with weak analog values under it. The rest are analog alone.
At the floor the base must decode with the weak ones as noise; once it has, it is subtracted. At an
SNR s, a remainder of variance v that is sent at power p is left with the error v / (1 + p s).

Each candidate is set against the usual split at five SNRs from the floor up. The plan is the one
with the greatest sum of its mean gain and its least gain, so no SNR is given up for the others.
"""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jscd.fec import ldpc
from jscd.schemes.layer_sizes import Sizes
from jscd.schemes.layers import Layer
from jscd.source import remainder

_ABOVE_FLOOR = np.array([0, 5, 10, 15, 20])  # dB
# The candidates, by choice. Each is judged against the usual one, near the middle of them.
_USUAL_SHARE, _USUAL_UNDER = 0.6, 0.03
_BASE_SNRS = np.arange(-3, 3.1, 0.25)  # dB over the floor
_UNDER_POWERS = np.array([0.001, 0.006, 0.012, 0.02, 0.03, 0.045, 0.07, 0.11, 0.2])  # of its noise
# As a longer base lowers the whole error by 1 dB, the error at these ranks, in bytes of the base,
# falls by this many dB. They are rounded means over eight of the training photographs.
_RANKS, _FALLS = np.log([0.4, 2.5, 10, 30, 60]), np.array([2.3, 1.8, 1.1, 0.55, 0.45])
_ROUNDING = 1 / 12  # the error of whole pixels


class Plan(NamedTuple):
    """Powers are those of one value."""

    digital: int
    """The values that carry the base."""
    modulation: str
    digital_power: float
    under_power: float


@dataclass(frozen=True)
class Planner:
    """For `room` values that meet the Es/N0 `floor` each, and a picture of `samples`."""

    channel: str
    floor: float
    room: int
    samples: int
    modulations: tuple[str, ...]
    may_shape: bool = False

    def digital_only(self) -> Plan:
        """The plan with the largest base."""
        return Plan(self.room, self._modulation(self.floor), 1, 0)

    @functools.cached_property
    def usual_bytes(self) -> int:
        """About the base that plan() will choose."""
        return int(_USUAL_SHARE * self.base_of(self.digital_only()).bytes) + 1

    def base_of(self, plan: Plan) -> Layer:
        """The base that a plan carries."""
        snr = 10 * np.log10(0.5 * plan.digital_power / (plan.under_power + self._noise))
        sizes = Sizes(self.channel, float(snr), plan.modulation, self.may_shape)
        return sizes.filling(plan.digital, sizes.bytes_in(plan.digital))

    def analog_powers(self, plan: Plan) -> tuple[float, float]:
        """Of the values that go alone, and of those under the base."""
        spare = self.room - plan.digital * (plan.digital_power + plan.under_power)
        return min(spare / max(self.room - plan.digital, 1), remainder.MOST_POWER), plan.under_power

    def plan(self, psnr: np.ndarray, profile: remainder.Profile, preamble: int) -> Plan:
        """`psnr[n]` is the picture after n bytes, and `profile` what `usual_bytes` leave of it.

        The base also holds a `preamble` of about that many bytes.
        """
        shares = np.linspace(max(1 - self.samples / self.room, 0.2), 1, 21)
        grid = np.meshgrid(shares, np.arange(_BASE_SNRS.size), _UNDER_POWERS * self._noise)
        share, snr_index, under = (axis.ravel() for axis in grid)
        usual = self.usual_bytes
        rates = np.array([self._rate(self.floor + snr, usual) for snr in _BASE_SNRS])
        digital = 10 ** (_BASE_SNRS[snr_index] / 10) * (1 + under / self._noise)
        spare = 1 - share * (digital + under)
        alone = np.minimum(spare / np.maximum(1 - share, 1e-9), remainder.MOST_POWER)
        size = share * self.room * rates[snr_index] - preamble
        fits = (spare > 0) & (digital <= remainder.MOST_POWER) & (size >= usual / 2)
        if not (usable := np.flatnonzero(fits)).size:
            return self.digital_only()
        gains = self._gains(psnr, size[usable])
        errors = self._errors(profile, gains, share[usable], (alone[usable], under[usable]))
        oddness = (
            abs(share - _USUAL_SHARE) + abs(digital - 1) + abs(under / self._noise - _USUAL_UNDER)
        )
        quality = -np.log(errors + _ROUNDING * self.samples)
        quality -= quality[np.argmin(oddness[usable])].copy()
        best = usable[np.argmax(quality.mean(axis=1) + quality.min(axis=1))]
        return Plan(
            max(round(share[best] * self.room), self.room - self.samples),
            self._modulation(self.floor + _BASE_SNRS[snr_index[best]]),
            digital[best],
            under[best],
        )

    @property
    def _noise(self) -> float:
        return 0.5 / 10 ** (self.floor / 10)

    def _modulation(self, snr: float) -> str:
        return ldpc.best_modulation(self.modulations, self.channel, snr)

    def _rate(self, snr: float, count: int) -> float:
        """The bytes that a value carries in a base of about `count`."""
        sizes = Sizes(self.channel, snr, self._modulation(snr), self.may_shape)
        return count / sizes.layer_for(count).symbols

    def _gains(self, psnr: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """In dB over the usual base. The curve is smoothed, as the choice of a step will do."""
        usual = self.usual_bytes
        known = np.geomspace(usual / 4, usual / _USUAL_SHARE, 64)
        curve = np.polyfit(np.log(known / usual), np.interp(known, np.arange(psnr.size), psnr), 2)
        return np.polyval(curve, np.log(sizes / usual)) - curve[-1]

    def _errors(
        self,
        profile: remainder.Profile,
        gains: np.ndarray,
        share: np.ndarray,
        powers: tuple[np.ndarray, np.ndarray],
    ) -> np.ndarray:
        """Of each candidate at each SNR."""
        alone, sent = (1 - share[:, None]) * self.room, min(self.room, self.samples)
        steps = remainder.segment_edges(remainder.MOST_SEGMENTS)
        edges = np.hstack(
            [alone * steps[:-1], alone + (sent - alone) * steps, 0 * alone + self.samples]
        )
        widths = np.diff(edges).clip(1e-6)
        falls = np.interp(
            np.log((edges[:, 1:] - widths / 2).clip(1) / self.usual_bytes), _RANKS, _FALLS
        )
        held = np.diff(np.interp(edges, *profile)).clip(1e-9) * 10 ** (-falls * gains[:, None] / 10)
        held *= (profile.energies[-1] / 10 ** (gains / 10) / held.sum(axis=1))[:, None]
        errors, snrs = held[:, -1:], 10 ** (_ABOVE_FLOOR / 10) / self._noise
        tiers = (np.hsplit(array[:, :-1], 2) for array in (held, widths))
        for energy, width, power in zip(*tiers, powers, strict=True):
            weights = (energy / width + 1e-30) ** remainder.POWER_EXPONENT
            weights *= (power / np.average(weights, 1, width))[:, None]
            errors = errors + (energy[..., None] / (1 + weights[..., None] * snrs)).sum(axis=1)
        return errors

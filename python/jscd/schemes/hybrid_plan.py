"""Sharing the values and the power between a digital base and an analog remainder.

A share of the values carries the base, with weak analog values under it. The rest are analog alone.
At the floor the base must decode with the weak ones as noise; once it has, it is subtracted. At an
SNR s, a remainder of variance v that is sent at power p is left with the error v / (1 + p s).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jscd.fec import ldpc
from jscd.source.remainder import POWER_EXPONENT

# The plan maximises the mean PSNR at these dB above the floor, under these weights.
_ABOVE_FLOOR = np.array([0, 5, 10, 15, 20])
_WEIGHTS = np.array([0.3, 0.3, 0.2, 0.12, 0.08])
_LEAST_SHARE = 0.3
_BASE_SNRS = np.arange(-3, 4.1, 0.5)  # dB over the floor
_UNDER_POWERS = np.array([0.001, 0.006, 0.012, 0.02, 0.03, 0.045, 0.07, 0.11, 0.2])  # of its noise
_MOST_POWER = 2.0  # of either kind of value, which keeps the peaks down
_ROUNDING = 1 / 12  # the error of whole pixels
_BINS = 12  # in a tier
_CAPS = np.append(0, np.geomspace(1e-2, 1e4, 40))


class Plan(NamedTuple):
    """Powers are those of one value."""

    digital: int
    """The values that carry the base."""
    bits: int
    digital_power: float
    under_power: float


@dataclass(frozen=True)
class Planner:
    """For `room` values that meet the Es/N0 `floor` each, and a picture of `samples`."""

    channel: str
    floor: float
    room: int
    samples: int
    bits_allowed: tuple[int, ...]

    def digital_only(self) -> Plan:
        """The plan with the largest base."""
        return Plan(self.room, ldpc.best_bits(self.bits_allowed, self.channel, self.floor), 1, 0)

    def least_bytes(self) -> int:
        """The shortest base that plan() considers."""
        return int(_LEAST_SHARE * self.bytes_of(self.digital_only()))

    def bytes_of(self, plan: Plan) -> int:
        """The base that a plan carries."""
        snr = self._base_snr(plan.digital_power, plan.under_power)
        return ldpc.bytes_in(plan.digital, self.channel, snr, plan.bits)

    def analog_powers(self, plan: Plan) -> tuple[float, float]:
        """Of the values that go alone, and of those under the base."""
        spare = self.room - plan.digital * (plan.digital_power + plan.under_power)
        return min(spare / max(self.room - plan.digital, 1), _MOST_POWER), plan.under_power

    def plan(
        self, errors: np.ndarray, counts: np.ndarray, energies: np.ndarray, least: int
    ) -> Plan:
        """`errors[n]` is the squared error after a base of n bytes, of which `least` are needed.

        `counts` and `energies` are the profile of the remainder after a short base. A longer one is
        taken to cap every variance v to 1 / (1 / v + t), with the t that gives its error.
        """
        shares = np.linspace(max(1 - self.samples / self.room, 0.2), 1, 17)
        grid = np.meshgrid(shares, np.arange(_BASE_SNRS.size), _UNDER_POWERS * self._noise)
        share, snr_index, under = (axis.ravel() for axis in grid)
        bits, rates = np.array([self._rate(self.floor + snr) for snr in _BASE_SNRS]).T
        digital = 10 ** (_BASE_SNRS[snr_index] / 10) * (1 + under / self._noise)
        spare = 1 - share * (digital + under)
        alone = spare / np.maximum(1 - share, 1e-9)
        size = (share * self.room * rates[snr_index]).astype(int)
        fits = (spare > 0) & (digital <= _MOST_POWER) & (size >= 1.1 * least)
        if not (usable := np.flatnonzero(fits & (size >= self.least_bytes()))).size:
            return self.digital_only()
        left = errors[size[usable].clip(0, errors.size - 1)]
        powers = alone[usable].clip(0, _MOST_POWER), under[usable]
        losses = self._losses(counts, energies, left, share[usable], powers)
        best = usable[np.argmin(losses)]
        return Plan(
            max(round(share[best] * self.room), self.room - self.samples),
            int(bits[snr_index[best]]),
            digital[best],
            under[best],
        )

    @property
    def _noise(self) -> float:
        return 0.5 / 10 ** (self.floor / 10)

    def _base_snr(self, digital_power: float, under_power: float) -> float:
        return float(10 * np.log10(0.5 * digital_power / (under_power + self._noise)))

    def _rate(self, snr: float) -> tuple[int, float]:
        """The best bits a value, and the bytes that a value then carries."""
        bits, count = ldpc.best_bits(self.bits_allowed, self.channel, snr), self.least_bytes() + 1
        return bits, 2 * count / ldpc.symbols_for(2 * count, self.channel, snr, bits)

    def _losses(
        self,
        counts: np.ndarray,
        energies: np.ndarray,
        left: np.ndarray,
        share: np.ndarray,
        powers: tuple[np.ndarray, np.ndarray],
    ) -> np.ndarray:
        """The weighted mean of the log of each candidate's error."""
        ranks, totals = np.append(0, counts.cumsum()), np.append(0, energies.cumsum())
        usual = energies / np.maximum(counts, 1)
        caps = _CAPS / (usual @ energies / (totals[-1] + 1e-9) + 1e-9)
        capped = (energies / (1 + np.outer(caps, usual))).sum(axis=1)
        cap = np.interp(-left, -capped, caps)[:, None]
        snrs = 10 ** (_ABOVE_FLOOR / 10) / self._noise
        errors = np.repeat(left[:, None], snrs.size, axis=1)
        ends = 0 * share, (1 - share) * self.room, 0 * share + min(self.room, self.samples)
        for start, end, power in zip(ends, ends[1:], powers, strict=False):
            width = np.maximum(end - start, 1e-9)[:, None] / _BINS
            edges = start[:, None] + width * np.arange(_BINS + 1)
            variances = np.diff(np.interp(edges, ranks, totals)) / width + 1e-12
            variances /= 1 + cap * variances
            weights = variances**POWER_EXPONENT
            gains = (weights * (power / weights.mean(axis=1))[:, None])[..., None] * snrs
            errors -= np.einsum("ij,ijk->ik", width * variances, gains / (1 + gains))
        return np.log(np.maximum(errors, 0) + _ROUNDING * self.samples) @ _WEIGHTS

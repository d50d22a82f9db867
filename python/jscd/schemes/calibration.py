"""Turning soft values of any scale, hard decisions too, into LLRs."""

import numpy as np

from jscd.arrays import Bits, Llrs

_DOUBT = 4  # standard errors


def true_scale(heard: Llrs, known: Bits) -> float:
    """The factor that makes `heard` the likeliest LLRs of the `known` bits; 1 if they are LLRs.

    >>> round(true_scale(np.where(np.arange(1000) < 100, -1.0, 1.0), np.ones(1000)), 1)
    2.2
    """
    agreement = np.where(known, heard, -heard)[heard != 0].astype(float)
    typical = np.median(np.abs(agreement))
    agreement = agreement.clip(-64 * typical, 64 * typical)

    def error_chances(scale: float) -> np.ndarray:
        return 0.5 - 0.5 * np.tanh(0.5 * scale * agreement)

    wrong = error_chances(1)
    if (
        abs(agreement @ wrong) <= _DOUBT * np.sqrt(agreement**2 @ (wrong * (1 - wrong)) + 1)
        and typical > 0.05
    ):
        return 1.0
    low, high = 2.0**-8 / typical, 2.0**5 / typical
    for _ in range(14):
        scale = (low * high) ** 0.5
        # A hundredth of an imagined error keeps the scale finite when none was seen.
        too_low = agreement @ error_chances(scale) > 0.01 * typical
        low, high = (scale, high) if too_low else (low, scale)
    return min(scale, 1e18)

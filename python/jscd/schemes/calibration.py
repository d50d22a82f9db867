"""Finding the true scale of soft values, hard decisions too, from the header's known ones."""

import numpy as np

from jscd.arrays import Bits, Llrs, Symbols
from jscd.channels import Soft
from jscd.cores import on_all_cores
from jscd.schemes.misalignments import turned

_CHUNK = 2**20
_DOUBT = 4  # standard errors
_MOST_PRECISION = 1e6
_LARGEST_VALUE = 12  # no sender makes one, so it is an impulse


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
    return min(float(scale), 1e18)


def calibrated(soft: Soft, places: np.ndarray, known: Symbols, wanted: np.ndarray) -> Soft:
    """The `wanted` values of a complex stream at unit gain, from the `known` ones at `places`.

    With no precision given, the gain may be complex, and the noise is taken to be white.
    """
    if soft.precision is None:
        evidence, precision = _in_white_noise(soft.evidence, places, known, wanted)
    else:
        evidence, precision = soft.evidence[wanted], soft.precision[wanted]
        weights = np.nan_to_num(soft.precision[places]).clip(0, 1e30).astype(float)
        total = weights.sum() + 1e-9
        gain = soft.evidence[places] @ (known * (weights > 0)).astype(float) / (2 * total)
        if 0.5 < gain < 1 - _DOUBT / total**0.5:  # the sender has scaled a short stream down
            evidence *= np.float32(gain)
            precision *= np.float32(gain**2)
        elif (
            abs(gain - 1) > 0.05 + _DOUBT / total**0.5 and gain > 1e-9
        ):  # an amplifier has followed
            evidence /= np.float32(gain)
    soft = Soft(evidence, precision)
    list(on_all_cores(_bound, (soft[at : at + _CHUNK] for at in range(0, soft.size, _CHUNK))))
    return soft


def _bound(soft: Soft) -> None:
    """Erases, in place, what cannot be a value in its noise, and caps the precision."""
    evidence, precision = soft.evidence, soft.known_precision
    with np.errstate(all="ignore"):
        limit = 2 * _LARGEST_VALUE * (precision + np.sqrt(precision))
        is_sane = np.abs(evidence) < limit
        if is_sane.all() and precision.max() <= _MOST_PRECISION:
            return
        is_sane &= precision < np.inf
        shares = np.minimum(_MOST_PRECISION / precision, 1)
        for array in evidence, precision:
            array[:] = np.where(is_sane, array * shares, 0)


def _in_white_noise(
    values: np.ndarray, places: np.ndarray, known: Symbols, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    own, other = (values.take(at, mode="clip").astype(float) for at in (places, places ^ 1))
    sizes = np.hypot(own, other)
    used = (own != 0) & (sizes <= _LARGEST_VALUE * np.median(sizes[own != 0]))
    heard, known = np.column_stack([own, other * (1 - 2 * (places & 1))])[used], known[used]
    (along, across), *_ = np.linalg.lstsq(heard, known, rcond=None)
    angle = float(np.arctan2(across, along))
    gain, noise = _gain_and_noise(heard @ [np.cos(angle), np.sin(angle)], known)
    if angle**2 * known.size > _DOUBT**2 * noise:
        values = turned(values, np.exp(-1j * angle))
    else:
        gain, noise = _gain_and_noise(heard[:, 0], known)
    evidence = values[wanted]
    precision = (evidence != 0) * np.float32(1 / noise)
    with np.errstate(all="ignore"):
        evidence /= np.float32(gain)
        evidence *= np.float32(2 / noise)
    return evidence, precision


def _gain_and_noise(heard: np.ndarray, known: Symbols) -> tuple[float, float]:
    gain = max(float(np.mean(heard * known)), 1e-38)
    return gain, min(max(float(np.mean((heard / gain - known) ** 2)), 1 / _MOST_PRECISION), 1e6)

"""The weakest signal that must give a picture."""

from typing import Any

from jscd import checks
from jscd.errors import InputError
from jscd.options import Option
from jscd.schemes.budget import Budget

_DEFAULT_FLOOR_DB = 5
_AT_DESIGN = float("inf")

FLOOR_SNR = Option(
    "floor_snr",
    lambda value: (
        _AT_DESIGN
        if value in ("design", _AT_DESIGN)
        else checks.number("floor-snr", value, *checks.SNRS)
    ),
    None,
    "DB",
    "the Es/N0 down to which a coarse picture arrives, or `design` for the design SNR itself "
    "(default: 5 dB under the design)",
)


def floor_of(budget: Budget, floor_snr: float | None) -> float:
    """The floor as an Es/N0 on the air, in dB, from the option's value."""
    if floor_snr is None:
        return budget.design_snr - _DEFAULT_FLOOR_DB
    if floor_snr == _AT_DESIGN:
        return budget.design_snr
    return floor_snr


def check_floor(budget: Budget, options: dict[str, Any]) -> None:
    """Refuses a floor above the design."""
    if (floor := floor_of(budget, options["floor_snr"])) > budget.design_snr:
        raise InputError(
            f"floor-snr ({floor:g}) must not be above design-snr ({budget.design_snr:g})"
        )

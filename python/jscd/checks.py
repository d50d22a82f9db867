"""Checks of settings, with errors that give the rule and the offending value."""

import math
from collections.abc import Iterable
from typing import Any

from jscd.errors import InputError

SNRS = (-30, 60)
"""The span of any SNR that is given, in dB."""

_MULTIPLIERS = {"k": "e3", "K": "e3", "M": "e6", "G": "e9"}


def quantity(value: Any) -> float:
    """A number, or text for one that may end in k, M or G.

    >>> quantity("433.92M"), quantity("-2.5e3")
    (433920000.0, -2500.0)
    """
    if isinstance(value, str) and value[-1:] in _MULTIPLIERS:
        value = value[:-1] + _MULTIPLIERS[value[-1]]
    return float(value)


def number(name: str, value: Any, least: float, most: float) -> float:
    """`value` as a float within the bounds."""
    try:
        result = quantity(value)
    except (TypeError, ValueError):
        result = math.nan
    if not least <= result <= most:
        raise InputError(f"{name} must be a number from {least:g} to {most:g}, not {value}")
    return result


def integer(name: str, value: Any, least: int, most: int = 2**53) -> int:
    """`value` as an int within the bounds."""
    try:
        result = quantity(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not least <= result <= most or result % 1:
        span = f"of at least {least}" if most == 2**53 else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {span}, not {value}")
    return int(result)


def choice(name: str, value: Any, choices: Iterable[str]) -> str:
    """`value`, if it is one of the `choices`."""
    if value not in list(choices):
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value}")
    return value

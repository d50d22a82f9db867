"""Checks of settings, with errors that give the rule and the offending value."""

import math
from collections.abc import Iterable
from typing import Any

from jscd.errors import InputError


def number(name: str, value: Any, least: float, most: float) -> float:
    try:
        result = float(value)
    except (TypeError, ValueError):
        result = math.nan
    if not least <= result <= most:
        raise InputError(f"{name} must be a number from {least:g} to {most:g}, not {value}")
    return result


def integer(name: str, value: Any, least: int, most: int = 2**53) -> int:
    try:
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not least <= result <= most or result % 1:
        span = f"of at least {least}" if most == 2**53 else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {span}, not {value}")
    return int(result)


def choice(name: str, value: Any, choices: Iterable[str]) -> str:
    if value not in list(choices):
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value}")
    return value


def snr(name: str, value: Any) -> float:
    return number(name, value, -30, 60)

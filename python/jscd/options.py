"""An option is declared once, by the part that uses it. Its flag and its warnings follow."""

import logging
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from jscd import checks
from jscd.errors import InputError

Settings = Mapping[str, Any]
"""The values that a user gave, by their options' names, as text or as themselves."""

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Option:
    """A keyword of the Python API, a parameter of the blocks, and a flag."""

    name: str
    parse: Callable[[Any], Any]
    """Checks and converts a value given as text or as itself."""
    default: Any
    metavar: str
    help: str
    decoders: tuple[str, ...] = ()
    """The decoders on which it has an effect, if not all of its scheme's."""
    choices: Collection[str] = ()

    def of(self, settings: Settings) -> Any:
        """Its checked value among the settings. None and "" stand for its default."""
        given = settings.get(self.name)
        value = self.default if given is None or given == "" else given
        return None if value is None else self.parse(value)


def number(name: str, span: tuple[float, float], default: Any, unit: str, help: str) -> Option:
    """An option that is a number within the span."""
    parse = partial(checks.number, dashed(name), least=span[0], most=span[1])
    return Option(name, parse, default, unit, help)


def integer(name: str, span: tuple[int, ...], default: Any, unit: str, help: str) -> Option:
    """An option that is a whole number within the span, which need have no end."""
    return Option(name, lambda v: checks.integer(dashed(name), v, *span), default, unit, help)


def choice(name: str, choices: Collection[str], default: str | None, help: str) -> Option:
    """An option that is one of the choices, which may grow."""
    parse = partial(checks.choice, dashed(name), choices=choices)
    return Option(name, parse, default, "", help, choices=choices)


def switch(name: str, help: str) -> Option:
    """An option that is off unless it is given."""
    return Option(name, bool, False, "", help)


def dashed(name: str) -> str:
    """An option's name as its flag and the messages spell it."""
    return name.replace("_", "-")


def names(options: Iterable[Option]) -> tuple[str, ...]:
    """Their names."""
    return tuple(option.name for option in options)


def only(options: Iterable[Option], settings: Settings) -> dict[str, Any]:
    """The settings of those options."""
    return {option.name: settings[option.name] for option in options if option.name in settings}


def parse_options(known: Iterable[Option], given: Settings, owner: str) -> dict[str, Any]:
    """A checked value for each known option. Any other is refused."""
    options = {option.name: option for option in known}
    for name, value in given.items():
        if name not in options and value is not None and value != "":
            raise InputError(f"{dashed(name)} is not an option of {owner}")
    return {name: option.of(given) for name, option in options.items()}


class Usage(NamedTuple):
    """The options that one part of a job takes."""

    part: str
    """In words, or empty for what every such job has."""
    options: Collection[Option]
    ignored: Mapping[Option, str] = {}
    """Those of them that its other settings leave with no effect, and when that is."""


def warn_of_unused(given: Iterable[str], *usages: Usage) -> None:
    """Warns of each option that was given, and that no part uses."""
    used = {o.name for usage in usages for o in usage.options if o not in usage.ignored}
    ignored = {o.name: f"{u.part} {when}".strip() for u in usages for o, when in u.ignored.items()}
    parts = " or ".join(dict.fromkeys(usage.part for usage in usages if usage.part))
    for name in given:
        if name not in used:
            _log.warning("--%s has no effect on %s", dashed(name), ignored.get(name, parts))

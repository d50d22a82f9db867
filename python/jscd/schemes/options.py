"""The settings of schemes and carriers, and the one that several schemes share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from jscd.errors import InputError
from jscd.source.model import as_model


@dataclass(frozen=True)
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


MODEL = Option(
    "model",
    as_model,
    None,
    "FILE",
    "a source model from `jscd train model` or `wide-model`",
    ("ldpc", "joint", "base", "wiener"),
)


def parse_options(known: Iterable[Option], given: dict[str, Any], owner: str) -> dict[str, Any]:
    """A checked value for each known option. None and "" stand for its default."""
    given = {name: value for name, value in given.items() if value is not None and value != ""}
    values = {option: given.pop(option.name, option.default) for option in known}
    for name in given:
        raise InputError(f"{name.replace('_', '-')} is not an option of {owner}")
    return {o.name: None if value is None else o.parse(value) for o, value in values.items()}

"""Adding parts of one's own."""

from typing import TypeVar

from jscd.carriers.base import Carrier
from jscd.carriers.registry import add_carrier, carrier_named
from jscd.errors import InputError
from jscd.modes import Mode, add_mode
from jscd.schemes.base import Scheme
from jscd.schemes.registry import add_scheme

_Part = TypeVar("_Part")


def register(thing: _Part) -> _Part:
    """Adds a subclass of a carrier, a Scheme or a Mode, by name. It may be a decorator."""
    if isinstance(thing, Scheme):
        add_scheme(thing)
    elif isinstance(thing, Mode):
        for name in filter(None, [thing.carrier, *thing.on_the_air, thing.for_a_chip]):
            carrier_named(name)
        add_mode(thing)
    elif isinstance(thing, type) and issubclass(thing, Carrier):
        add_carrier(thing)
    else:
        raise InputError(
            f"only a carrier's class, a Scheme or a Mode can be registered, not {thing!r}"
        )
    return thing

"""How a header names the trained model that its stream needs."""

from typing import Protocol, TypeVar

from jscd.errors import InputError


class _Trained(Protocol):
    identity: int


_Model = TypeVar("_Model", bound=_Trained)


def name_of(model: _Model, shipped: _Model) -> int:
    """0 for the shipped one, or else 1 more than its identity."""
    return 0 if model.identity == shipped.identity else model.identity + 1


def named(name: int, given: _Model | None, shipped: _Model, flag: str) -> _Model:
    """The model of that name. The receiver was `given` one by that flag, or none."""
    if not name:
        return shipped
    if given is None or given.identity != name - 1:
        raise InputError(f"the stream needs model {name - 1:08x}: give it with {flag}")
    return given

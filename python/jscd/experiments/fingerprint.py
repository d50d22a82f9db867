"""Which code is running, ours or a user's."""

import functools
import hashlib
import inspect
import pickle
import sys
import types
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import jscd
from jscd import _core

# The folders that take no part in a trial. Of the carriers, only the packets do.
_APART = {"blocks", "cli", "flowgraphs", "io", "station", "web", "carriers", "__pycache__"}


@functools.cache
def code_name() -> str:
    """The version, and a digest of the sources and data that a trial's result depends on."""
    package, digest = Path(jscd.__file__).parent, hashlib.sha256(_core.SOURCE_DIGEST.encode())
    for path in sorted([*package.rglob("*.py"), *package.glob("data/*")]):
        if _APART.isdisjoint(path.relative_to(package).parts) or path.parent.name == "packets":
            digest.update(path.read_bytes())
    return f"{jscd.__version__}+{digest.hexdigest()[:12]}"


def digest_of(thing: object) -> str:
    """Of an object's state, and of the code and the globals that it uses, outside any library."""
    digest = hashlib.sha256()
    for part in _parts_of(thing, {}):
        digest.update(part)
    return digest.hexdigest()


def _parts_of(thing: Any, seen: dict[int, object]) -> Iterator[bytes]:
    if isinstance(thing, str | bytes | int | float | complex | None):
        yield repr(thing).encode()
    elif id(thing) not in seen:
        seen[id(thing)] = thing
        for part in _contents_of(thing):
            yield from _parts_of(part, seen)


def _contents_of(thing: Any) -> Iterator[Any]:
    if isinstance(thing, types.ModuleType):
        yield thing.__name__ if _is_library(thing.__name__) else _without_dunders(vars(thing))
    elif isinstance(thing, type | types.FunctionType) and _is_library(thing.__module__):
        yield thing.__qualname__
    elif isinstance(thing, type):
        yield from (thing.__bases__, _without_dunders(vars(thing)))
    elif isinstance(thing, types.FunctionType):
        names = set(_names_in(thing.__code__))
        used = {name: value for name, value in thing.__globals__.items() if name in names}
        yield from (thing.__code__, thing.__defaults__, thing.__kwdefaults__, sorted(used.items()))
        yield inspect.getclosurevars(thing).nonlocals
    elif isinstance(thing, types.CodeType):
        yield from (thing.co_code, thing.co_consts, thing.co_names)
    elif isinstance(thing, set | frozenset):
        yield from sorted(map(digest_of, thing))
    elif isinstance(thing, dict | list | tuple):
        yield from thing.items() if isinstance(thing, dict) else thing
    elif isinstance(thing, staticmethod | classmethod | property | types.MethodType):
        yield getattr(thing, "fget" if isinstance(thing, property) else "__func__")
        yield getattr(thing, "__self__", None)
    else:
        yield from (type(thing), getattr(thing, "__wrapped__", None))
        with suppress(TypeError, pickle.PicklingError, AttributeError, RuntimeError):
            yield from (list(p) if isinstance(p, Iterator) else p for p in thing.__reduce_ex__(4))


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _names_in(inner)


def _without_dunders(members: Any) -> dict[str, Any]:
    return {k: v for k, v in members.items() if callable(v) or not k.startswith(("__", "_abc"))}


def _is_library(module: str | None) -> bool:
    if (name := (module or "").partition(".")[0]) == "jscd" or name in sys.stdlib_module_names:
        return True
    path = Path(getattr(sys.modules.get(name), "__file__", None) or "")
    return not {"site-packages", "dist-packages"}.isdisjoint(path.parts)

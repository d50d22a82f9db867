"""Setters for a block's parameters."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar

from jscd.errors import InputError


class Tunable:
    """Gives a block set_NAME() for each of its SETTINGS. A change applies from the next picture.

    A setter does not raise, since that would close a window whose slider called it. A value that
    is refused goes to on_error(), and the block works as before. It is tried once more with the
    next change, since one slider may set two parameters that must agree.
    """

    SETTINGS: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in cls.SETTINGS:
            if not hasattr(cls, f"set_{name}"):
                setattr(cls, f"set_{name}", _setter(name))

    def report(self, error: Exception) -> None:
        """Tells of a refusal."""
        raise NotImplementedError

    def _set_up(self, **settings: Any) -> None:
        """For the constructor, which does raise."""
        self._configure(**settings)
        self._settings_in_force, self._refused = settings, dict[str, Any]()

    def _configure(self, *args: Any, **settings: Any) -> None:
        """Checks all the settings, and only then puts them in place."""
        raise NotImplementedError

    def _set_one(self, name: str, value: Any) -> None:
        refused, self._refused = self._refused, {}
        if refused:
            with suppress(InputError):
                self._apply_changes(refused | {name: value})
                return
        try:
            self._apply_changes({name: value})
        except InputError as error:
            self._refused = {name: value}
            self.report(error)

    def _apply_changes(self, changes: dict[str, Any]) -> None:
        self._configure(**self._relevant(self._settings_in_force | changes))
        self._settings_in_force |= changes

    def _relevant(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Without those that a change of another has left with no meaning."""
        return settings


def _setter(name: str) -> Callable[[Tunable, Any], None]:
    def setter(self: Tunable, value: Any) -> None:
        self._set_one(name, value)

    setter.__name__, setter.__doc__ = f"set_{name}", f"A new `{name}`, from the next picture on."
    return setter

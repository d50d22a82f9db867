"""Setters for a block's parameters."""

from collections.abc import Callable
from typing import Any, ClassVar

from jscd.errors import InputError


class Tunable:
    """Gives a block set_NAME() for each of its SETTINGS. A change applies from the next picture.

    A setter does not raise, since that would close a window whose slider called it. Settings that
    are refused go to on_error(), and the block works as before until they are right again.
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

    def _settle(self, **settings: Any) -> None:
        """For the constructor, which does raise."""
        self._configure(**settings)
        self._tuning = settings

    def _configure(self, *args: Any, **settings: Any) -> None:
        """Checks all the settings, and only then puts them in place."""
        raise NotImplementedError

    def _change(self, name: str, value: Any) -> None:
        self._tuning = self._tuning | {name: value}
        try:
            self._reconfigure(**self._tuning)
        except InputError as error:
            self.report(error)

    def _reconfigure(self, **settings: Any) -> None:
        self._configure(**settings)


def _setter(name: str) -> Callable[[Tunable, Any], None]:
    def setter(self: Tunable, value: Any) -> None:
        self._change(name, value)

    setter.__name__, setter.__doc__ = f"set_{name}", f"A new `{name}`, from the next picture on."
    return setter

"""The ways in which a job fails for a reason that the user should be told."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """A file or setting cannot be used. The message names it and gives the cause."""


class NoRoomError(InputError):
    """A picture is too large for the symbols allowed."""


class UntoldFormatError(InputError):
    """Nothing tells a file's format."""


class LinkError(InputError):
    """A user's own link or channel has failed in a sweep."""

    rows: Sequence[dict[str, Any]] = ()
    """Those of the sweep that were finished."""


class NoPictureError(Exception):
    """Nothing that was received amounts to a picture."""

    status: Mapping[str, Any] = {}
    """What is known all the same: the label, the share `gathered` of what a picture needs, and the
    `value_floor`, which is the Es/N0 of a real value at which one pass would do."""


@contextmanager
def naming_input(name: object) -> Iterator[None]:
    """Put the name of the input in front of either error's cause."""
    try:
        yield
    except (InputError, NoPictureError) as error:
        raise type(error)(f"{name}: {error}") from None

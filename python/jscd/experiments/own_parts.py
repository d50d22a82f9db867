"""A user's own link or channel: what it is told, and the rules that it is held to."""

import copy
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from jscd.arrays import Picture
from jscd.channels import Soft
from jscd.errors import LinkError, NoPictureError

_MOST_POWER = 1.02


@dataclass(frozen=True)
class Plan:
    """What both ends of a link agree on before a point of a sweep. SNRs are Es/N0 in dB."""

    symbols: int
    """The budget, which is ours too."""
    modulation: str
    design_snr: float
    design_channel: str
    snr: float | None
    """The true one, which only a bound may use. None on a channel that has none."""
    channel: str


class Link(Protocol):
    """If it has a method `planned(plan)`, what that returns for a Plan is used in its place."""

    def encode(self, picture: Picture) -> np.ndarray:
        """One row of real or complex symbols, of a mean energy of at most 1."""

    def decode(self, llrs: Any) -> Picture | None:
        """From LLRs, or for complex symbols a Soft. None if there is no picture."""


OwnChannel = Callable[[np.ndarray, float, np.random.Generator], Any]
"""From symbols, an Es/N0 in dB and a source of noise, to LLRs or a Soft."""


def is_link(thing: object) -> bool:
    """Whether it has a Link's methods, or makes one that has."""
    has_both = all(callable(getattr(thing, name, None)) for name in ("encode", "decode"))
    return has_both or callable(getattr(thing, "planned", None))


class CheckedLink:
    """A copy of a link, for one picture. It raises LinkError for whatever that does wrong."""

    def __init__(
        self, name: str, link: Any, picture: Picture, plan: Plan, is_bounded: bool
    ) -> None:
        self._name, self._shape = f"the link {name}", picture.shape
        with blaming(f"{self._name}, while it was set up,"):
            link = copy.deepcopy(link)
            self._link: Link = link.planned(plan) if hasattr(link, "planned") else link
        with blaming(f"{self._name}, in encode(),"):
            self.symbols = symbols = np.asarray(self._link.encode(picture.copy()))
        if symbols.ndim != 1 or not symbols.size or symbols.dtype.kind not in "fic":
            raise LinkError(
                f"{self._name} must send one row of signed numbers, not {_in_words(symbols)}"
            )
        if is_bounded and symbols.size > plan.symbols:
            raise LinkError(
                f"{self._name} sends {symbols.size} symbols, and the budget is {plan.symbols}"
            )
        if not (power := np.mean(np.abs(symbols).astype(float) ** 2)) <= _MOST_POWER:
            raise LinkError(f"{self._name} sends a mean power of {power:.3g}, and the most is 1")

    def decode(self, heard: Any) -> Picture | None:
        """What the link makes of it."""
        with blaming(f"{self._name}, in decode(),"):
            try:
                if (picture := self._link.decode(heard)) is None:
                    return None
            except NoPictureError:
                return None
            picture = np.asarray(picture)
        if picture.shape != self._shape or picture.dtype != np.uint8:
            raise LinkError(
                f"{self._name} must return uint8 of shape {self._shape}, not {_in_words(picture)}"
            )
        return picture


def through(
    name: str, channel: OwnChannel, symbols: np.ndarray, snr: float, seeds: list[int]
) -> Any:
    """What a user's channel gives. Raises LinkError unless that is something for each value."""
    with blaming(f"the channel {name}"):
        heard = channel(symbols.copy(), snr, np.random.default_rng(seeds))
        heard = heard if isinstance(heard, Soft) else np.asarray(heard)
        soft = Soft.of(heard)
    values, is_row = symbols.size * (1 + np.iscomplexobj(symbols)), getattr(heard, "ndim", 1) == 1
    if soft.size != values or not is_row or np.isnan(soft.evidence).any():
        raise LinkError(
            f"the channel {name} must give one row of {values} real values, with no NaN"
        )
    return heard


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Turns any error into a LinkError that says where it arose."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)[2:]
        place = f" at {frames[0].filename}:{frames[0].lineno}" if frames else ""
        raise LinkError(f"{culprit} raised {type(error).__name__}{place}: {error}") from error


def _in_words(array: np.ndarray) -> str:
    return f"{array.dtype} of shape {array.shape}"

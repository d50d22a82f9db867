"""The carriers that exist."""

from jscd import checks
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.single.carrier import SingleCarrier
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.errors import InputError

CARRIERS: dict[str, type[Carrier]] = {
    kind.NAME: kind for kind in (SingleCarrier, SyncCarrier, VoiceCarrier)
}
DEFAULT_CARRIER = SingleCarrier.NAME


def add_carrier(kind: type[Carrier]) -> None:
    """Raises InputError if another has its name."""
    if CARRIERS.setdefault(kind.NAME, kind) is not kind:
        raise InputError(f"the carrier {kind.NAME} exists already: give yours a NAME of its own")


def carrier_named(name: str) -> type[Carrier]:
    """The registered class, to use or to subclass."""
    return CARRIERS[checks.choice("carrier", name, CARRIERS)]


def usual_carrier(medium: Medium) -> type[Carrier]:
    """The first that was registered for the medium."""
    return next(kind for kind in CARRIERS.values() if kind.MEDIUM is medium)

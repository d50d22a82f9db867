"""The carriers that exist."""

from jscd import checks
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.room.carrier import RoomCarrier
from jscd.carriers.single.carrier import SingleCarrier
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.carriers.voice.radios import LowerSideband, NarrowFm, UpperSideband
from jscd.errors import InputError
from jscd.modes import Mode

CARRIERS: dict[str, type[Carrier]] = {
    kind.NAME: kind
    for kind in (
        *(SingleCarrier, SyncCarrier, VoiceCarrier, RoomCarrier),
        *(UpperSideband, LowerSideband, NarrowFm),
    )
}
DEFAULT_CARRIER = SingleCarrier.NAME


def add_carrier(kind: type[Carrier]) -> None:
    """Raises InputError if another has its name."""
    if CARRIERS.setdefault(kind.NAME, kind) is not kind:
        raise InputError(f"the carrier {kind.NAME} exists already: give yours a NAME of its own")


def carrier_named(name: str) -> type[Carrier]:
    """The registered class, to use or to subclass."""
    return CARRIERS[checks.choice("carrier", name, CARRIERS)]


def usual_carriers(medium: Medium) -> list[type[Carrier]]:
    """The first that was registered for the medium. For sound, all that were."""
    kinds = [kind for kind in CARRIERS.values() if kind.MEDIUM is medium]
    return kinds if medium is Medium.SOUND else kinds[:1]


def carriers_of(mode: Mode, has_iq: bool = False) -> list[type[Carrier]]:
    """The mode's own, and then any others that its receiver listens for."""
    if has_iq and mode.on_the_air:
        return list(map(carrier_named, mode.on_the_air))
    own = carrier_named(mode.carrier or "")
    others = usual_carriers(own.MEDIUM) if own.MEDIUM is Medium.SOUND else []
    return list(dict.fromkeys([own, *others]))

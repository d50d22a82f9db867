"""The carriers that exist."""

from jscd import checks
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.fsk.carrier import FskAudio, FskCarrier
from jscd.carriers.gmsk.carrier import GmskBits, GmskCarrier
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
        *(GmskCarrier, GmskBits, FskCarrier, FskAudio),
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
    """The first that was registered for the medium. For sound, all that we can send."""
    kinds = [kind for kind in CARRIERS.values() if kind.MEDIUM is medium and not kind.SENT_BY]
    return kinds if medium is Medium.SOUND else kinds[:1]


def carriers_of(mode: Mode, has_iq: bool = False) -> list[type[Carrier]]:
    """The mode's own, and then any others that its receiver listens for."""
    if has_iq and mode.on_the_air:
        return list(map(carrier_named, mode.on_the_air))
    own = carrier_named(mode.carrier or "")
    others = usual_carriers(own.MEDIUM)
    return list(dict.fromkeys([own, *others])) if own in others else [own]


def choices_of(mode: Mode) -> list[list[type[Carrier]]]:
    """The same for each medium that the mode has, its own first."""
    others = mode.on_the_air, [mode.for_a_chip] if mode.for_a_chip else []
    return [carriers_of(mode), *(list(map(carrier_named, names)) for names in others if names)]

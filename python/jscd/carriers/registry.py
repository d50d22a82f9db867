"""The carriers that exist."""

from typing import Any

from jscd import checks
from jscd.carriers.base import Carrier
from jscd.carriers.single.carrier import SingleCarrier
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.carriers.voice.carrier import VoiceCarrier

CARRIERS: dict[str, type[Carrier]] = {
    kind.NAME: kind for kind in (SingleCarrier, SyncCarrier, VoiceCarrier)
}
DEFAULT_CARRIER = SingleCarrier.NAME


def take_carrier(name: str, settings: dict[str, Any], listening: bool) -> Carrier:
    """The carrier of that name, made from its own options, which are taken out of `settings`."""
    kind = CARRIERS[checks.choice("carrier", name, CARRIERS)]
    names = [o.name for o in kind.OPTIONS if listening or o not in kind.LISTENER_OPTIONS]
    return kind(**{name: settings.pop(name) for name in names if name in settings})

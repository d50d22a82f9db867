"""The schemes that exist."""

from jscd import checks
from jscd.errors import NoPictureError
from jscd.schemes import hybrid, layered, scalar, spiht, vq
from jscd.schemes.base import Scheme
from jscd.schemes.header import Header

SCHEMES = {module.SCHEME.name: module.SCHEME for module in (layered, hybrid, spiht, scalar, vq)}
DEFAULT_SCHEME = layered.SCHEME.name

DECODERS = tuple(dict.fromkeys(name for s in SCHEMES.values() for name in s.decoders))
SENDER_OPTIONS = tuple(dict.fromkeys(o for s in SCHEMES.values() for o in s.sender_options))
RECEIVER_OPTIONS = tuple(dict.fromkeys(o for s in SCHEMES.values() for o in s.receiver_options))


def foreign_options(name: str) -> set[str]:
    """The names of the sender options that belong only to other schemes."""
    own = SCHEMES[checks.choice("scheme", name, SCHEMES)].sender_options
    return {option.name for option in SENDER_OPTIONS if option not in own}


def scheme_of(header: Header) -> Scheme:
    """The scheme that a header names."""
    for scheme in SCHEMES.values():
        if scheme.number == header.scheme and header.version in scheme.versions:
            return scheme
    raise NoPictureError(f"scheme number {header.scheme} needs a newer gr-jscd")

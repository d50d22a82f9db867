"""The schemes that exist."""

from jscd import checks
from jscd.errors import InputError, NoPictureError
from jscd.options import Option
from jscd.schemes import hybrid, layered, scalar, spiht, vq
from jscd.schemes.base import Scheme
from jscd.schemes.header import Header

DEFAULT_SCHEME = layered.SCHEME.name

# These grow with each scheme that is added.
SCHEMES: dict[str, Scheme] = {}
DECODERS: list[str] = []
SENDER_OPTIONS: list[Option] = []
RECEIVER_OPTIONS: list[Option] = []


def add_scheme(scheme: Scheme) -> None:
    """Raises InputError if another has its name or its number."""
    checks.integer("a scheme's number", scheme.number, 0, 7)  # all that the header holds
    for other in SCHEMES.values():
        if other is not scheme and (other.name == scheme.name or other.number == scheme.number):
            raise InputError(f"the scheme {other.name}, of number {other.number}, exists already")
    SCHEMES[scheme.name] = scheme
    DECODERS.extend(name for name in scheme.decoders if name not in DECODERS)
    SENDER_OPTIONS.extend(o for o in scheme.sender_options if o not in SENDER_OPTIONS)
    RECEIVER_OPTIONS.extend(o for o in scheme.receiver_options if o not in RECEIVER_OPTIONS)


for _module in layered, hybrid, spiht, scalar, vq:
    add_scheme(_module.SCHEME)


def scheme_of(header: Header) -> Scheme:
    """The scheme that a header names."""
    for scheme in SCHEMES.values():
        if scheme.number == header.scheme and header.version in scheme.versions:
            return scheme
    raise NoPictureError(f"scheme number {header.scheme} needs a newer gr-jscd")

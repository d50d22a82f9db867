"""The schemes that exist."""

from jscd.schemes import layered, scalar, spiht, vq

SCHEMES = {module.SCHEME.name: module.SCHEME for module in (layered, spiht, scalar, vq)}
DEFAULT_SCHEME = layered.SCHEME.name

DECODERS = tuple(dict.fromkeys(name for s in SCHEMES.values() for name in s.decoders))
SENDER_OPTIONS = tuple(dict.fromkeys(o for s in SCHEMES.values() for o in s.sender_options))
RECEIVER_OPTIONS = tuple(dict.fromkeys(o for s in SCHEMES.values() for o in s.receiver_options))

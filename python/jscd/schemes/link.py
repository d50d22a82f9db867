"""Pictures to symbols and LLRs to pictures, under any scheme."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from jscd import checks, limits
from jscd.arrays import Floats, Picture, to_symbols
from jscd.channels import DESIGN_CHANNELS
from jscd.errors import InputError, NoPictureError
from jscd.pictures import Geometry, identity
from jscd.schemes import framing
from jscd.schemes.base import Decoded, Link, Option, Payload, Scheme
from jscd.schemes.header import Header
from jscd.schemes.registry import DECODERS, DEFAULT_SCHEME, RECEIVER_OPTIONS, SCHEMES


class Sender:
    """Checks its settings once, then encodes any number of pictures."""

    def __init__(
        self,
        scheme: str = DEFAULT_SCHEME,
        symbols: int | None = None,
        design_snr: float = 0.0,
        design_channel: str = "awgn",
        **options: Any,
    ) -> None:
        self.scheme = SCHEMES[checks.choice("scheme", scheme, SCHEMES)]
        self.link = Link(
            None if symbols is None else checks.integer("symbols", symbols, 1, limits.MOST_SYMBOLS),
            checks.snr("design-snr", design_snr),
            checks.choice("design-channel", design_channel, DESIGN_CHANNELS),
        )
        self.options = _parse(self.scheme.sender_options, options, f"the {scheme} scheme")
        self.scheme.check(self.link, self.options)

    def encode(
        self, picture: Picture, carried: Callable[[int], int] = int, snr_shift: float = 0.0
    ) -> Floats:
        """Symbols of +1 and -1. A modem passes what its overhead and constellation leave."""
        link = dataclasses.replace(self.link, carried=carried, snr_shift=snr_shift)
        payload = self.scheme.encode(picture, link, **self.options)
        return to_symbols(
            framing.insert_header(describe(self.scheme, picture, payload), payload.bits)
        )


@dataclass(frozen=True)
class Reception:
    picture: Picture
    status: dict[str, Any]
    """Plain values: the picture's size and identity, and how the decoding went."""

    @classmethod
    def of(cls, header: Header, decoder: str, decoded: Decoded) -> "Reception":
        status = {
            "scheme": scheme_of(header).name,
            "decoder": decoder,
            "identity": header.identity,
            "stream": header.stream,
            **dataclasses.asdict(header.geometry),
            "progress": decoded.progress,
            "final": decoded.final,
        }
        return cls(decoded.picture, status | decoded.details)


class Receiver:
    """Decodes streams of every scheme. Without a `decoder`, each scheme's best is used."""

    def __init__(self, decoder: str | None = None, **options: Any) -> None:
        self.decoder = checks.choice("decoder", decoder, DECODERS) if decoder else None
        self.options = _parse(RECEIVER_OPTIONS, options, "a receiver")

    def decode(self, llrs: Floats) -> Reception:
        """The first LLR belongs to the first symbol; the last ones may be missing."""
        return self.decode_payload(*framing.read_header(llrs))

    def decode_payload(self, header: Header, llrs: Floats) -> Reception:
        scheme = scheme_of(header)
        decoder = self.decoder or scheme.decoders[-1]
        checks.choice(f"for a {scheme.name} stream, decoder", decoder, scheme.decoders)
        options = {option.name: self.options[option.name] for option in scheme.receiver_options}
        return Reception.of(header, decoder, scheme.decode(header, llrs, decoder, **options))


def encode(picture: Picture, scheme: str = DEFAULT_SCHEME, **settings: Any) -> Floats:
    """One picture's symbols; see Sender.

    >>> import numpy as np
    >>> picture = np.arange(48, dtype=np.uint8).reshape(6, 8)
    >>> bool((decode(encode(picture)).picture == picture).all())
    True
    """
    return Sender(scheme, **settings).encode(picture)


def decode(llrs: Floats, decoder: str | None = None, **options: Any) -> Reception:
    """One stream's picture; see Receiver. Raises NoPictureError if there is none."""
    return Receiver(decoder, **options).decode(llrs)


def describe(scheme: Scheme, picture: Picture, payload: Payload) -> Header:
    return Header(
        scheme.number,
        Geometry.of(picture),
        identity(picture),
        payload.parameters,
        payload.header_copies,
        payload.spread_header,
    )


def scheme_of(header: Header) -> Scheme:
    for scheme in SCHEMES.values():
        if scheme.number == header.scheme:
            return scheme
    raise NoPictureError(f"scheme number {header.scheme} needs a newer gr-jscd")


def _parse(known: tuple[Option, ...], given: dict[str, Any], owner: str) -> dict[str, Any]:
    given = {name: value for name, value in given.items() if value is not None and value != ""}
    for name in given.keys() - {option.name for option in known}:
        raise InputError(f"{name.replace('_', '-')} is not an option of {owner}")
    values = {option: given.get(option.name, option.default) for option in known}
    return {o.name: None if value is None else o.parse(value) for o, value in values.items()}

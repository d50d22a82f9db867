"""Pictures to symbols, under any scheme."""

import dataclasses
from collections.abc import Callable
from typing import Any

from jscd import checks, limits
from jscd.arrays import Picture, Symbols
from jscd.channels import DESIGN_CHANNELS
from jscd.pictures import Geometry, identity
from jscd.schemes import weaving
from jscd.schemes.base import Payload, Scheme
from jscd.schemes.budget import Budget
from jscd.schemes.header import Header
from jscd.schemes.options import parse_options
from jscd.schemes.registry import DEFAULT_SCHEME, SCHEMES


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
        self.budget = Budget(
            None if symbols is None else checks.integer("symbols", symbols, 1, limits.MOST_SYMBOLS),
            checks.snr("design-snr", design_snr),
            checks.choice("design-channel", design_channel, DESIGN_CHANNELS),
        )
        self.options = parse_options(self.scheme.sender_options, options, f"the {scheme} scheme")
        self.scheme.check(self.budget, self.options)

    @property
    def link(self) -> Budget:
        """The budget, under its name in release 1.0."""
        return self.budget

    def encode(
        self, picture: Picture, carried: Callable[[int], int] = int, snr_shift: float = 0.0
    ) -> Symbols:
        """Symbols of +1 and -1. For a Carrier, pass its `room` and `snr_shift`."""
        budget = dataclasses.replace(self.budget, carried=carried, snr_shift=snr_shift)
        payload = self.scheme.encode(picture, budget, **self.options)
        return weaving.insert_header(header_for(self.scheme, picture, payload), payload.values)


def encode(picture: Picture, scheme: str = DEFAULT_SCHEME, **settings: Any) -> Symbols:
    """One picture's symbols; see Sender."""
    return Sender(scheme, **settings).encode(picture)


def header_for(scheme: Scheme, picture: Picture, payload: Payload) -> Header:
    """The header that tells a receiver how to decode that payload."""
    return Header(
        scheme.number,
        Geometry.of(picture),
        identity(picture),
        payload.parameters,
        payload.header_copies,
        payload.spread_header,
    )

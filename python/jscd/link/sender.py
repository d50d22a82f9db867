"""Pictures to symbols, under any scheme."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from jscd import callsigns, checks, limits
from jscd.arrays import Picture
from jscd.channels import DESIGN_CHANNELS
from jscd.errors import InputError
from jscd.pictures import Geometry, identity
from jscd.schemes import weaving
from jscd.schemes.base import Payload, Scheme
from jscd.schemes.budget import MODULATIONS, USUAL_SYMBOL_RATE, Budget
from jscd.schemes.header import BINARY, COMPLEX, Header
from jscd.schemes.options import parse_options
from jscd.schemes.registry import DEFAULT_SCHEME, SCHEMES


class Sender:
    """Checks its settings once, then encodes any number of pictures.

    `symbols` is the most channel symbols that a picture may take, header included. `seconds` at
    `symbol_rate` baud may take its place. `design_snr` is the Es/N0 to plan for, in dB. A
    `modulation` other than bpsk makes complex symbols, as `hybrid` always does. A `callsign`
    travels with each picture. The other keywords are the scheme's own options.
    """

    def __init__(
        self,
        scheme: str = DEFAULT_SCHEME,
        symbols: int | None = None,
        design_snr: float = 0.0,
        design_channel: str = "awgn",
        *,
        modulation: str | None = None,
        seconds: float | None = None,
        symbol_rate: float = USUAL_SYMBOL_RATE,
        callsign: str | None = None,
        **options: Any,
    ) -> None:
        self.scheme = SCHEMES[checks.choice("scheme", scheme, SCHEMES)]
        self.budget = Budget(
            _symbols_allowed(symbols, seconds, symbol_rate),
            checks.snr("design-snr", design_snr),
            checks.choice("design-channel", design_channel, DESIGN_CHANNELS),
            modulation=_modulation_of(self.scheme, modulation or "bpsk"),
            callsign=callsigns.parse(callsign),
        )
        self.options = parse_options(self.scheme.sender_options, options, f"the {scheme} scheme")
        self.scheme.check(self.budget, self.options)

    @property
    def is_complex(self) -> bool:
        """Whether it makes complex symbols."""
        return self.budget.version == COMPLEX

    @property
    def link(self) -> Budget:
        """The budget, under its name in release 1.0."""
        return self.budget

    def encode(
        self, picture: Picture, carried: Callable[[int], int] = int, snr_shift: float = 0.0
    ) -> np.ndarray:
        """One row of symbols for a uint8 picture: rows by columns, and by 3 for RGB.

        They are float32 with +1 for bit 1 and -1 for bit 0, or complex64 of a mean energy of at
        most 1. For a Carrier, pass its `room` as `carried`, and its `snr_shift` in dB.
        """
        budget = dataclasses.replace(self.budget, carried=carried, snr_shift=snr_shift)
        payload = self.scheme.encode(picture, budget, **self.options)
        header = header_for(self.scheme, picture, payload, budget.callsign)
        return weaving.insert_header(header, payload.values)


def encode(picture: Picture, scheme: str = DEFAULT_SCHEME, **settings: Any) -> np.ndarray:
    """One picture's row of float32 or complex64 symbols; see Sender."""
    return Sender(scheme, **settings).encode(picture)


def header_for(scheme: Scheme, picture: Picture, payload: Payload, callsign: str = "") -> Header:
    """The header that tells a receiver how to decode that payload."""
    return Header(
        scheme.number,
        Geometry.of(picture),
        identity(picture),
        payload.parameters,
        payload.header_copies,
        payload.spread_header,
        payload.version,
        callsign=callsign,
    )


def _symbols_allowed(symbols: int | None, seconds: float | None, symbol_rate: float) -> int | None:
    if seconds is None:
        return (
            None if symbols is None else checks.integer("symbols", symbols, 1, limits.MOST_SYMBOLS)
        )
    if symbols is not None:
        raise InputError("give either symbols or seconds")
    rate = checks.number("symbol-rate", symbol_rate, 1e-4, 1e9)
    return max(
        int(checks.number("seconds", seconds, 1 / rate, limits.MOST_SYMBOLS / rate) * rate), 1
    )


def _modulation_of(scheme: Scheme, modulation: str) -> str:
    if checks.choice("modulation", modulation, MODULATIONS) == "bpsk":
        return modulation if BINARY in scheme.versions else "auto"
    if COMPLEX not in scheme.versions:
        raise InputError(f"the {scheme.name} scheme sends bits, and this needs complex symbols")
    return modulation

"""Pictures to symbols, under any scheme."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from jscd import checks, labels, limits
from jscd.arrays import Picture
from jscd.channels import DESIGN_CHANNELS
from jscd.errors import InputError
from jscd.labels import Label, Labeller
from jscd.options import Usage, choice, integer, number, parse_options
from jscd.pictures import Geometry, identity
from jscd.schemes import weaving
from jscd.schemes.base import Payload, Scheme
from jscd.schemes.budget import MODULATIONS, SYMBOL_RATE, Budget
from jscd.schemes.header import BINARY, COMPLEX, Header
from jscd.schemes.registry import DEFAULT_SCHEME, SCHEMES

SCHEME = choice("scheme", SCHEMES.keys(), DEFAULT_SCHEME, "how a picture is coded")
SYMBOLS = integer(
    "symbols",
    (1, limits.MOST_SYMBOLS),
    None,
    "N",
    "the most channel symbols a picture may take, overhead included "
    "(default: 0.5 a pixel for grey, 1 for colour, at least 16384)",
)
SECONDS = number("seconds", (0, 1e13), None, "S", "the same as an air time, at --symbol-rate")
MODULATION = choice(
    "modulation",
    MODULATIONS,
    "bpsk",
    "all but bpsk make complex symbols; auto, which hybrid takes for bpsk, is the best at each SNR "
    "that is planned for; shaped is auto with up to a tenth more bits, and higher peaks",
)
DESIGN_SNR = number("design_snr", checks.SNRS, 0.0, "DB", "the Es/N0 to plan for")
DESIGN_CHANNEL = choice("design_channel", DESIGN_CHANNELS, "awgn", "the channel to plan for")
OPTIONS = (
    SCHEME,
    SYMBOLS,
    SECONDS,
    SYMBOL_RATE,
    MODULATION,
    DESIGN_SNR,
    DESIGN_CHANNEL,
    *labels.OPTIONS,
)
"""Those that every scheme has."""

_HEADER_NEEDS_COPIES_DB = -1


class Sender:
    """Checks its settings once, then encodes any number of pictures.

    `symbols` is the most channel symbols that a picture may take, header included. `seconds` at
    `symbol_rate` baud may take its place. `design_snr` is the Es/N0 to plan for, in dB. A
    `modulation` other than bpsk makes complex symbols, as `hybrid` always does. A `callsign`
    and a `caption` travel with each picture, and pictures are numbered from any `number` on. The
    other keywords are the scheme's own options.
    """

    def __init__(
        self,
        scheme: str = DEFAULT_SCHEME,
        symbols: int | None = None,
        design_snr: float = DESIGN_SNR.default,
        design_channel: str = DESIGN_CHANNEL.default,
        *,
        modulation: str | None = None,
        seconds: float | None = None,
        symbol_rate: float = SYMBOL_RATE.default,
        callsign: str | None = None,
        **options: Any,
    ) -> None:
        self.scheme = SCHEMES[SCHEME.parse(scheme)]
        self.labeller = Labeller(options | {"callsign": callsign})
        options = {name: value for name, value in options.items() if name not in Label._fields}
        self.budget = Budget(
            _symbols_allowed(symbols, seconds, symbol_rate),
            DESIGN_SNR.parse(design_snr),
            DESIGN_CHANNEL.parse(design_channel),
            modulation=_modulation_of(self.scheme, modulation or MODULATION.default),
            label=self.labeller.first,
        )
        self.options = parse_options(self.scheme.sender_options, options, f"the {scheme} scheme")
        self.scheme.check(self.budget, self.options)
        self._ignored = {SYMBOL_RATE: "without --seconds"} if seconds is None else {}
        if modulation and modulation != self.budget.modulation:
            self._ignored[MODULATION] = f"when it is {modulation}"

    @property
    def usage(self) -> Usage:
        """The options that have an effect on it."""
        fixed = [] if self.scheme.plans(self.options) else [DESIGN_CHANNEL, DESIGN_SNR]
        fixed = fixed[:1] if self.budget.design_snr < _HEADER_NEEDS_COPIES_DB else fixed
        ignored = self._ignored | dict.fromkeys(fixed, "at fixed rates")
        return Usage(self.scheme.name, OPTIONS + self.scheme.sender_options, ignored)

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
        label = self.labeller(np.asarray(picture))
        budget = dataclasses.replace(self.budget, carried=carried, snr_shift=snr_shift, label=label)
        payload = self.scheme.encode(picture, budget, **self.options)
        header = header_for(self.scheme, picture, payload, label)
        return weaving.insert_header(header, payload.values)


def encode(picture: Picture, scheme: str = DEFAULT_SCHEME, **settings: Any) -> np.ndarray:
    """One picture's row of float32 or complex64 symbols; see Sender."""
    return Sender(scheme, **settings).encode(picture)


def header_for(
    scheme: Scheme, picture: Picture, payload: Payload, label: Label | None = None
) -> Header:
    """The header that tells a receiver how to decode that payload."""
    return Header(
        scheme.number,
        Geometry.of(picture),
        identity(picture),
        payload.parameters,
        payload.header_copies,
        payload.spread_header,
        payload.version,
        *label or Label(),
    )


def _symbols_allowed(symbols: int | None, seconds: float | None, symbol_rate: float) -> int | None:
    if seconds is None:
        return None if symbols is None else SYMBOLS.parse(symbols)
    if symbols is not None:
        raise InputError("give either symbols or seconds")
    rate = SYMBOL_RATE.parse(symbol_rate)
    return max(
        int(checks.number("seconds", seconds, 1 / rate, limits.MOST_SYMBOLS / rate) * rate), 1
    )


def _modulation_of(scheme: Scheme, modulation: str) -> str:
    if MODULATION.parse(modulation) == "bpsk":
        return modulation if BINARY in scheme.versions else "auto"
    if COMPLEX not in scheme.versions:
        raise InputError(f"the {scheme.name} scheme sends bits, and this needs complex symbols")
    return modulation

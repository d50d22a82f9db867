"""What `jscd tx` sends: one pass after another, each with its line of output."""

import argparse
import itertools
import logging
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.cli import air, options, report, sending, unused
from jscd.cli.identifying import Identifier
from jscd.errors import NoRoomError
from jscd.io.picture_files import shrunk
from jscd.link.transmitter import Transmitter

_MOST_PIXELS_A_SYMBOL, _ADVISED_PIXELS_A_SYMBOL = 6, 2


class Passes:
    """Checks all that it can before anything is sent. With no `rates` it makes audio.

    `gap` silent symbols follow each pass.
    """

    def __init__(
        self,
        args: argparse.Namespace,
        pictures: sending.Pictures,
        rates: air.Rates | None = None,
        gap: int = 0,
    ) -> None:
        self._args, self._pictures, self._gap = args, pictures, gap
        self._transmitter = transmitter = Transmitter(**_settings(args, rates))
        self.rate = rates.rate if rates else transmitter.carrier.options["rate"]
        """Samples a second."""
        self._identifier = Identifier(args, transmitter.carrier, transmitter.sender.budget.callsign)
        pictures.refuse_unsendable(self._encode)
        unused.of_schemes(args, [transmitter.sender.scheme.name])
        unused.of_radio(args)

    def samples(self, signalled: Callable[[], bool]) -> Iterator[np.ndarray]:
        """The samples of every pass. Ctrl-C or SIGTERM ends them at once."""
        return itertools.takewhile(lambda _: not signalled(), self._all(signalled))

    def _encode(self, picture: Picture) -> tuple[np.ndarray, Picture]:
        """Returns the picture too: for audio it is scaled down if it cannot be sent otherwise."""
        transmitter = self._transmitter
        try:
            return transmitter.encode(picture), picture
        except NoRoomError:
            if not self._args.audio:
                raise
        picture = shrunk(picture, _advised_side(picture.shape[1], len(picture), self._room))
        return transmitter.encode(picture), picture

    @property
    def _room(self) -> int:
        return self._transmitter.carrier.room(self._transmitter.sender.budget.symbols or 0)

    def _all(self, signalled: Callable[[], bool]) -> Iterator[np.ndarray]:
        args, carrier, sizes_sent = self._args, self._transmitter.carrier, set()
        symbol_rate = carrier.symbol_rate
        for (stream, picture), meta in self._pictures.coded(self._encode, signalled):
            symbols = carrier.air_symbols(stream.size)
            seconds = symbols / symbol_rate
            if (size := (meta["width"], meta["height"], symbols)) not in sizes_sent:
                sizes_sent.add(size)
                if args.audio:
                    _warn_if_too_large(meta, picture.shape[1] < meta["width"], self._room)
                else:
                    report.warn_if_long(meta["name"], symbols, symbol_rate)
            meta = meta | {"height": picture.shape[0], "width": picture.shape[1]}
            sound = f"{seconds:.1f} s of audio"
            length = sound if args.audio else report.air_time(symbols, symbol_rate)
            yield from self._identifier.before_pass(seconds + self._gap / symbol_rate)
            report.print_result(
                args.output or args.device or args.sound_card,
                meta | {"symbols": symbols, "seconds": seconds},
                "{name}, {width}x{height}, ".format(**meta) + length,
                args.json,
            )
            yield from carrier.send(stream, self._gap)
        yield from self._identifier.at_end()


def _settings(args: argparse.Namespace, rates: air.Rates | None) -> dict[str, Any]:
    settings = options.sender_settings(args) | {"scheme": args.scheme}
    if rates and args.framed:
        return settings | {"carrier": "sync", "symbol_rate": rates.symbol_rate}
    if rates:
        return settings | air.carrier_settings(args, rates)
    unasked = (
        name for name in VoiceCarrier.PLAN if f"--{name.replace('_', '-')}" not in args.given
    )
    voice = {"carrier": VoiceCarrier.NAME, "rate": args.rate, "lead_in": args.lead_in}
    return settings | dict.fromkeys([*unasked, "symbol_rate"]) | voice


def _advised_side(width: int, height: int, symbols: int) -> int:
    scale = (_ADVISED_PIXELS_A_SYMBOL * symbols / (width * height)) ** 0.5
    return round(round(max(width, height) * scale), -1)


def _warn_if_too_large(meta: dict[str, Any], is_shrunk: bool, symbols: int) -> None:
    if meta["width"] * meta["height"] > _MOST_PIXELS_A_SYMBOL * symbols:
        logging.warning(
            "%s is too large for its seconds, and %s --max-size %d",
            meta["name"],
            "is sent as with" if is_shrunk else "will arrive blurred: try",
            _advised_side(meta["width"], meta["height"], symbols),
        )

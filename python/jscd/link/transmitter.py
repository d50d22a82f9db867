"""Pictures to baseband."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture, Samples
from jscd.carriers.registry import DEFAULT_CARRIER, carrier_named
from jscd.errors import InputError
from jscd.io.picture_files import within_pixels
from jscd.link.sender import MODULATION, OPTIONS, SCHEME, Sender
from jscd.modes import MODES, Mode, mode_for
from jscd.options import Usage, only
from jscd.schemes.budget import SYMBOL_RATE
from jscd.schemes.floor import floor_of
from jscd.schemes.header import BINARY
from jscd.schemes.registry import SCHEMES, SENDER_OPTIONS

_log = logging.getLogger(__name__)


class Transmitter:
    """A Sender on a carrier. It takes the keywords of both, such as `modulation` and `sps`.

    `symbols` is then an air time, and the SNRs are those on the air, in dB. The carrier's overhead
    is counted in both. A `mode` gives the carrier and other defaults, and scales pictures down.
    """

    def __init__(
        self,
        scheme: str | None = None,
        *,
        carrier: str = DEFAULT_CARRIER,
        mode: str | Mode | None = None,
        **settings: Any,
    ) -> None:
        mode = mode_for(mode, packets=False)
        kind = carrier_named(mode.carrier or "" if mode and carrier == DEFAULT_CARRIER else carrier)
        if kind.SENT_BY:
            raise InputError(
                f"{mode.name if mode else kind.NAME} only receives what {kind.SENT_BY} sends"
            )
        known = [*OPTIONS, *SENDER_OPTIONS, *kind.OPTIONS]
        usual = {**kind.PLAN, **only(known, mode.defaults if mode else {})}
        given = {k: v for k, v in (settings | {"scheme": scheme}).items() if v is not None}
        settings = {**usual, **({"seconds": None} if given.get("symbols") else {}), **given}
        has_bits = BINARY in SCHEMES[SCHEME.of(settings)].versions
        asked = settings.pop(MODULATION.name, MODULATION.default)
        mapping, modulation = kind.share_modulation(asked, has_bits)
        own = only(kind.options_for(sending=True), settings)
        rest = {name: value for name, value in settings.items() if name not in own}
        if SYMBOL_RATE.name in rest:
            raise InputError(f"symbol-rate is not an option of the {kind.NAME} carrier")
        self.carrier = kind(**own | mapping)
        self.sender = Sender(symbol_rate=self.carrier.symbol_rate, modulation=modulation, **rest)
        self._keeps_modulation = asked != "bpsk" or (has_bits and not self.carrier.is_complex)
        symbols, pixels = self.sender.budget.symbols, mode.pixels if mode else None
        self.most_pixels = int(pixels * self.carrier.room(symbols)) if pixels and symbols else None
        """What its mode scales a larger picture down to."""
        self._warn_of_plan_out_of_reach()

    @property
    def usages(self) -> tuple[Usage, Usage]:
        """The options that have an effect on its sender and on its carrier."""
        part, options, ignored = self.sender.usage
        ignored = {option: when for option, when in ignored.items() if option is not SYMBOL_RATE}
        ignored |= {} if self._keeps_modulation else {MODULATION: "when it is bpsk"}
        others = [option for option in options if option is not SYMBOL_RATE]
        return Usage(part, others, ignored), self.carrier.usage(sending=True)

    def encode(self, picture: Picture) -> np.ndarray:
        """The picture's stream, planned for the carrier."""
        highest = max(self._planned().values())
        shift = self.carrier.snr_shift(highest)
        return self.sender.encode(
            within_pixels(picture, self.most_pixels), self.carrier.room, shift
        )

    def send(self, picture: Picture) -> Iterator[Samples]:
        """One pass of the picture as baseband within full scale, a short stretch at a time."""
        return self.carrier.send(self.encode(picture))

    def _planned(self) -> dict[str, float]:
        """The SNRs by their flags. A default floor counts only if the whole picture hangs on it."""
        budget, floor = self.sender.budget, self.sender.options.get("floor_snr")
        planned = {"design-snr": budget.design_snr}
        if floor is not None or self.sender.scheme.hangs_on_floor:
            planned["floor-snr"] = floor_of(budget, floor)
        return planned

    def _warn_of_plan_out_of_reach(self) -> None:
        for name, snr in self._planned().items():
            if snr < self.carrier.reach:
                _log.warning(
                    "%s %g is under the modem's reach, since it loses frames below about %g dB%s",
                    name,
                    snr,
                    self.carrier.reach,
                    "; for a weaker signal, lower the symbol rate"
                    * (SYMBOL_RATE in self.carrier.OPTIONS),
                )
                return


def transmit(
    picture: Picture, scheme: str | None = None, *, repeat: int = 1, **settings: Any
) -> Samples:
    """`repeat` passes of one picture: complex64, or floats on another carrier. See Transmitter."""
    transmitter = Transmitter(scheme, **settings)
    stream, passes = transmitter.encode(picture), range(checks.integer("repeat", repeat, 1))
    return np.concatenate([part for _ in passes for part in transmitter.carrier.send(stream)])


def fifo_bytes(picture: Picture, size: int = 32, **settings: Any) -> Iterator[bytes]:
    """One pass in the mode gmsk, up to `size` bytes at a time, for a chip that sends the highest
    bit first. It takes Transmitter's keywords. The picture is coded before the first is asked for.

    >>> len(next(fifo_bytes(np.zeros((8, 8), np.uint8), 48, callsign="N0CALL")))
    48
    """
    size, mode = checks.integer("size", size, 1), MODES["gmsk"]
    tones = transmit(picture, carrier=mode.for_a_chip, mode=mode, **settings)
    content = np.packbits(tones > 0).tobytes()
    return (content[at : at + size] for at in range(0, len(content), size))

"""Pictures to baseband."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture, Samples
from jscd.carriers.base import SYMBOL_RATE
from jscd.carriers.registry import CARRIERS, DEFAULT_CARRIER, take_carrier
from jscd.errors import InputError
from jscd.link.sender import Sender
from jscd.schemes.floor import floor_of
from jscd.schemes.header import BINARY
from jscd.schemes.registry import DEFAULT_SCHEME, SCHEMES

_log = logging.getLogger(__name__)


class Transmitter:
    """A Sender on a carrier. It takes the keywords of both, such as `modulation` and `sps`.

    `symbols` is then an air time, and the SNRs are those on the air, in dB. The carrier's overhead
    is counted in both.
    """

    def __init__(
        self, scheme: str | None = None, *, carrier: str = DEFAULT_CARRIER, **settings: Any
    ) -> None:
        usual = dict(CARRIERS[checks.choice("carrier", carrier, CARRIERS)].PLAN)
        if settings.get("symbols"):
            usual.pop("seconds", None)
        given = {
            name: value
            for name, value in (settings | {"scheme": scheme}).items()
            if value is not None
        }
        settings = {"scheme": DEFAULT_SCHEME} | usual | given
        modulation = settings.pop("modulation", "bpsk")
        versions = SCHEMES[checks.choice("scheme", settings["scheme"], SCHEMES)].versions
        # A carrier of bits itself puts them on BPSK or QPSK, and so can do that for any scheme.
        sends_bits = modulation in ("bpsk", "qpsk") and BINARY in versions
        if carrier == DEFAULT_CARRIER:
            settings["modulation"] = modulation if sends_bits else "complex"
        self.carrier = take_carrier(carrier, settings, listening=False)
        if "symbol_rate" in settings:
            raise InputError(f"symbol-rate is not an option of the {carrier} carrier")
        if self.carrier.is_complex:
            settings["modulation"] = "auto" if modulation == "bpsk" else modulation
        elif carrier != DEFAULT_CARRIER and not (sends_bits and modulation == "bpsk"):
            raise InputError("a binary modem takes only a scheme of bits, on bpsk")
        self.sender = Sender(symbol_rate=self.carrier.symbol_rate, **settings)
        self._warn_of_plan_out_of_reach()

    def encode(self, picture: Picture) -> np.ndarray:
        """The picture's stream, planned for the carrier."""
        highest = max(self._planned().values())
        shift = self.carrier.snr_shift(highest)
        return self.sender.encode(picture, self.carrier.room, shift)

    def send(self, picture: Picture) -> Iterator[Samples]:
        """One pass of the picture as baseband within full scale, a short stretch at a time."""
        return self.carrier.send(self.encode(picture))

    def _planned(self) -> dict[str, float]:
        """The SNRs by their flags. A default floor counts only if the whole picture hangs on it."""
        budget, floor = self.sender.budget, self.sender.options.get("floor_snr")
        planned = {"design-snr": budget.design_snr}
        if floor is not None or self.sender.scheme.name == "hybrid":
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

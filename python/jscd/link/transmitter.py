"""Pictures to baseband."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture, Samples
from jscd.carriers.registry import DEFAULT_CARRIER, take_carrier
from jscd.errors import InputError
from jscd.link.sender import Sender
from jscd.schemes.floor import floor_of
from jscd.schemes.header import BINARY
from jscd.schemes.registry import DEFAULT_SCHEME, SCHEMES

_log = logging.getLogger(__name__)


class Transmitter:
    """A Sender on a carrier. It takes the keywords of both, such as `modulation` and `sps`.

    `symbols` and the SNRs hold on the air, with the carrier's overhead counted.
    """

    def __init__(
        self, scheme: str = DEFAULT_SCHEME, *, carrier: str = DEFAULT_CARRIER, **settings: Any
    ) -> None:
        modulation = settings.pop("modulation", None) or "bpsk"
        versions = SCHEMES[checks.choice("scheme", scheme, SCHEMES)].versions
        # The carrier itself puts bits on BPSK or QPSK, and so can do that for any scheme of bits.
        sends_bits = modulation in ("bpsk", "qpsk") and BINARY in versions
        if carrier == DEFAULT_CARRIER:
            settings["modulation"] = modulation if sends_bits else "complex"
        elif not (sends_bits and modulation == "bpsk"):
            raise InputError("a binary modem takes only a scheme of bits, on bpsk")
        self.carrier = take_carrier(carrier, settings, listening=False)
        self.sender = Sender(
            scheme,
            modulation=None if sends_bits else modulation,
            symbol_rate=self.carrier.options["symbol_rate"],
            **settings,
        )
        self._warn_of_plan_out_of_reach()

    def encode(self, picture: Picture) -> np.ndarray:
        """The picture's stream, planned for the carrier."""
        shift = self.carrier.snr_shift(self.sender.budget.design_snr)
        return self.sender.encode(picture, self.carrier.room, shift)

    def send(self, picture: Picture) -> Iterator[Samples]:
        """One pass of the picture as baseband within full scale, a short stretch at a time."""
        return self.carrier.send(self.encode(picture))

    def _floor(self) -> float | None:
        """A default floor that is out of reach matters only if the whole picture hangs on it."""
        floor = self.sender.options.get("floor_snr")
        return floor_of(self.sender.budget, floor) if self.sender.scheme.name == "hybrid" else floor

    def _warn_of_plan_out_of_reach(self) -> None:
        planned = {
            "design-snr": self.sender.budget.design_snr,
            "floor-snr": self._floor(),
        }
        for name, snr in planned.items():
            if snr is not None and snr < self.carrier.reach:
                _log.warning(
                    "%s %g is under the modem's reach, since it loses frames below about %g dB; "
                    "for a weaker signal, lower the symbol rate",
                    name,
                    snr,
                    self.carrier.reach,
                )
                return


def transmit(
    picture: Picture, scheme: str = DEFAULT_SCHEME, *, repeat: int = 1, **settings: Any
) -> Samples:
    """`repeat` passes of one picture as complex64 baseband; see Transmitter."""
    transmitter = Transmitter(scheme, **settings)
    stream, passes = transmitter.encode(picture), range(checks.integer("repeat", repeat, 1))
    return np.concatenate([part for _ in passes for part in transmitter.carrier.send(stream)])

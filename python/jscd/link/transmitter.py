"""Pictures to baseband."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture, Samples, Symbols
from jscd.carriers.registry import DEFAULT_CARRIER, take_carrier
from jscd.link.sender import Sender
from jscd.schemes.registry import DEFAULT_SCHEME

_log = logging.getLogger(__name__)


class Transmitter:
    """A Sender on a carrier. It takes the keywords of both, such as `modulation` and `sps`.

    `symbols` and the SNRs hold on the air, with the carrier's overhead counted.
    """

    def __init__(
        self, scheme: str = DEFAULT_SCHEME, *, carrier: str = DEFAULT_CARRIER, **settings: Any
    ) -> None:
        self.carrier = take_carrier(carrier, settings, listening=False)
        self.sender = Sender(scheme, **settings)
        self._warn_of_plan_out_of_reach()

    def encode(self, picture: Picture) -> Symbols:
        """The picture's stream, planned for the carrier."""
        return self.sender.encode(picture, self.carrier.room, self.carrier.snr_shift)

    def send(self, picture: Picture) -> Iterator[Samples]:
        """One pass of the picture as baseband within full scale, a short stretch at a time."""
        return self.carrier.send(self.encode(picture))

    def _warn_of_plan_out_of_reach(self) -> None:
        planned = {
            "design-snr": self.sender.budget.design_snr,
            "floor-snr": self.sender.options.get("floor_snr"),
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

"""Baseband to pictures."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from jscd.arrays import Samples
from jscd.carriers.any_listener import AnyListener
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.piece import Piece
from jscd.carriers.registry import DEFAULT_CARRIER, carrier_named, carriers_of
from jscd.errors import InputError
from jscd.link.collector import Collector, log_error
from jscd.link.receiver import Receiver, Reception
from jscd.modes import mode_for
from jscd.options import only

_STRETCH = 2**18  # samples at a time, so that a long array needs no copy of its own size


class Station:
    """A carrier's listener with a Collector. It takes the keywords of Receiver and the carrier.

    Every method returns the receptions that improve on those before; see Collector. Given a
    `mode` of sound, it listens for every waveform of sound. With `iq` too, it takes the radio's
    signal in place of its sound.
    """

    def __init__(
        self,
        decoder: str | None = None,
        *,
        carrier: str = DEFAULT_CARRIER,
        updates: int = 8,
        on_error: Callable[[Exception], None] = log_error,
        mode: str | None = None,
        iq: bool = False,
        is_recorded: bool = False,
        **options: Any,
    ) -> None:
        kinds, found = [carrier_named(carrier)], mode_for(mode, packets=False)
        kinds = carriers_of(found, iq) if found and carrier == DEFAULT_CARRIER else kinds
        own = only(kinds[0].OPTIONS, options)
        shared = only(kinds[0].options_for(sending=False), found.settings) if found else {}
        self.listen_for([kind(**only(kind.OPTIONS, shared | own)) for kind in kinds], is_recorded)
        rest = {name: value for name, value in options.items() if name not in own}
        self.collector = Collector(Receiver(decoder, **rest), updates, on_error=on_error)

    def feed(self, samples: Samples) -> list[Reception]:
        """Takes the next samples, at any level: complex baseband, or another carrier's floats."""
        samples = np.asarray(samples)
        if samples.ndim != 1 or samples.dtype.kind not in self.carrier.MEDIUM.value:
            kind = "complex" if self.carrier.MEDIUM is Medium.BASEBAND else "real"
            raise InputError(
                f"baseband is a row of {kind} samples, not {samples.dtype} of shape {samples.shape}"
            )
        stretches = (samples[at : at + _STRETCH] for at in range(0, samples.size, _STRETCH))
        return self._collect(piece for part in stretches for piece in self.listener.feed(part))

    def idle(self) -> list[Reception]:
        """Decodes what it holds while no samples come. They may go on afterwards."""
        return self._collect(self.listener.idle()) + self.collector.idle()

    def finish(self) -> list[Reception]:
        """Ends one recording. The passes of a later one still add to those of this."""
        return self._collect(self.listener.finish()) + self.collector.finish()

    def tune(self, carrier: str | None = None, **options: Any) -> None:
        """Takes another carrier, or other options such as `sps`. Call it between recordings."""
        self.listen_for([carrier_named(carrier or self.carrier.NAME)(**options)])

    def listen_for(self, carriers: Sequence[Carrier], is_recorded: bool = False) -> None:
        """Like tune(), for any of several carriers. A recording's silence gets no warning."""
        self.carrier: Carrier = carriers[0]
        self.listener = AnyListener(carriers, is_recorded)

    def waiting(self) -> list[dict[str, Any]]:
        """See Collector."""
        return self.collector.waiting()

    def _collect(self, pieces: Iterable[Piece]) -> list[Reception]:
        return [reception for piece in pieces for reception in self.collector.add(piece)]


def receive(samples: Samples, decoder: str | None = None, **options: Any) -> list[Reception]:
    """The best reception of each picture in the baseband, in order of arrival; see Station.

    >>> import jscd
    >>> picture = np.arange(48, dtype=np.uint8).reshape(6, 8)
    >>> (reception,) = receive(jscd.transmit(picture, sps=3), sps=3)
    >>> bool((reception.picture == picture).all())
    True
    """
    options.setdefault("updates", 1)
    options.setdefault("iq", np.iscomplexobj(samples))
    station = Station(decoder, is_recorded=True, **options)
    receptions = station.feed(samples) + station.finish()
    return list({(r.status["identity"], r.status["stream"]): r for r in receptions}.values())

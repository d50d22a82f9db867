"""Pictures to the samples of a mode, and back."""

from collections import OrderedDict
from typing import Any

import numpy as np

from gnuradio import gr
from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.link import image_receiver
from jscd.blocks.listening import ListeningBlock
from jscd.blocks.stages import PictureEncoder
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.registry import carriers_of
from jscd.errors import InputError, naming_input
from jscd.link.transmitter import Transmitter
from jscd.modes import MODE, Mode, mode_for
from jscd.options import only


def _parts_of(mode: str, iq: bool) -> tuple[Mode, list[type[Carrier]], type]:
    """The mode, its carriers and the type of its samples."""
    found = mode_for(MODE.parse(mode), packets=False)
    assert found
    kinds = carriers_of(found, iq)
    return found, kinds, np.complex64 if kinds[0].MEDIUM is Medium.BASEBAND else np.float32


def _same_type(mode: str, iq: bool, sample_type: type) -> tuple[Mode, list[type[Carrier]]]:
    found, kinds, its_type = _parts_of(mode, iq)
    if its_type is not sample_type:
        raise InputError(f"the mode {mode} has another type of sample than the block was made with")
    return found, kinds


class mode_transmitter(PictureEncoder):
    """Pictures in; out, sound or baseband within full scale. It takes jscd.Transmitter's keywords.

    A `rate`, `symbol_rate` or `seconds` of 0 takes the mode's own. With `iq`, ssb and fm are
    baseband for an SDR.
    """

    SETTINGS = ("mode", "rate", "callsign", "caption", "seconds", "floor_snr", "symbol_rate")

    def __init__(
        self, mode: str = "ssb", rate: float = 0, iq: bool = False, **options: Any
    ) -> None:
        self._iq, self._type, self._counts = iq, _parts_of(mode, iq)[2], OrderedDict[int, int]()
        self._set_up(mode=mode, rate=rate, **options)
        super().__init__(self._type)

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        """Emits one pass."""
        with naming_input(meta.get("name", "a picture")):
            self.emit_later(None, self._transmitter.send(picture))

    def _configure(self, mode: str, rate: float, seconds: float = 0, **options: Any) -> None:
        found, kinds = _same_type(mode, self._iq, self._type)
        options |= {"rate": rate or None, "seconds": seconds or None}
        options["symbol_rate"] = options.get("symbol_rate") or None
        transmitter = Transmitter(carrier=kinds[0].NAME, mode=found, **options)
        transmitter.sender.labeller.counts, self._transmitter = self._counts, transmitter


class _ModeDemodulator(ListeningBlock):
    SETTINGS = ("mode", "rate", "offset", "symbol_rate")

    def __init__(self, mode: str, iq: bool, **settings: Any) -> None:
        self._iq, self.sample_type = iq, _parts_of(mode, iq)[2]
        super().__init__(self.sample_type, ("symbols",), mode=mode, **settings)

    def _carriers(self, mode: str, rate: float, **options: Any) -> list[Carrier]:  # type: ignore[override]
        found, kinds = _same_type(mode, self._iq, self.sample_type)
        settings = {**found.settings, **options, "rate": rate or None}
        settings["symbol_rate"] = settings.get("symbol_rate") or None
        return [kind(**only(kind.options_for(sending=False), settings)) for kind in kinds]


class mode_receiver(gr.hier_block2):
    """Sound or baseband in, pictures out. Under any mode of sound it hears them all.

    A `rate` or `symbol_rate` of 0 takes the mode's own. With `iq`, it demodulates ssb, fm or fsk
    at `offset` hertz from the centre. The other keywords are those of an Image Receiver.
    """

    def __init__(
        self,
        mode: str = "ssb",
        rate: float = 0,
        iq: bool = False,
        offset: float | None = None,
        symbol_rate: float = 0,
        **options: Any,
    ) -> None:
        self.demodulator = demodulator = _ModeDemodulator(
            mode, iq, rate=rate, offset=offset, symbol_rate=symbol_rate
        )
        self.receiver = receiver = image_receiver(**options)
        samples = gr.io_signature(1, 1, np.dtype(demodulator.sample_type).itemsize)
        super().__init__(type(self).__name__, samples, gr.io_signature(0, 0, 0))
        self.connect(self, demodulator, receiver)
        for port in "out", "status", "waiting", "symbols":
            self.message_port_register_hier_out(port)
            self.msg_connect(demodulator if port == "symbols" else receiver, port, self, port)

    def set_mode(self, mode: str) -> None:
        """Another mode of the same type of sample."""
        self.demodulator.set_mode(mode)

    def set_rate(self, rate: float) -> None:
        """A new `rate`. It starts listening afresh."""
        self.demodulator.set_rate(rate)

    def set_symbol_rate(self, symbol_rate: float) -> None:
        """A new `symbol_rate`. It starts listening afresh."""
        self.demodulator.set_symbol_rate(symbol_rate)

    def set_offset(self, offset: float | None) -> None:
        """A new `offset`. It starts listening afresh."""
        self.demodulator.set_offset(offset)

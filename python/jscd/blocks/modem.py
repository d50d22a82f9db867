"""The blocks of our own modems, and those that let a stream through anyone else's."""

from typing import Any, ClassVar

import numpy as np

from jscd import checks
from jscd.blocks.listening import ListeningBlock
from jscd.blocks.segment_block import SegmentBlock
from jscd.blocks.segments import Segment
from jscd.carriers.band_carrier import SPS
from jscd.carriers.base import Carrier
from jscd.carriers.single import frames
from jscd.carriers.single.carrier import SingleCarrier
from jscd.carriers.sound.carrier import LEAD_IN, RATE
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.schemes.budget import SYMBOL_RATE


class _Modulator(SegmentBlock):
    CARRIER: ClassVar[type[Carrier]] = SingleCarrier

    def __init__(self, item_type: type, sample_type: type = np.complex64, **settings: Any) -> None:
        self._set_up(**settings)
        super().__init__([item_type], [sample_type])

    def _configure(self, gap: int, **options: Any) -> None:
        self._carrier, self._gap = self.CARRIER(**options), checks.integer("gap", gap, 0, 2**26)

    def on_segment(self, segment: Segment) -> None:
        # A pass can be gigabytes of samples.
        self.emit_later(None, self._carrier.send(segment.items, self._gap))


class modulator(_Modulator):
    """Streams of +1 and -1 in, baseband within full scale out. `gap` silent symbols follow each."""

    SETTINGS = ("modulation", "sps", "gap", "ppm")

    def __init__(
        self, modulation: str = "bpsk", sps: float = SPS.default, gap: int = 0, ppm: float = 0
    ) -> None:
        super().__init__(np.float32, modulation=modulation, sps=sps, gap=gap, ppm=ppm)

    def _configure(self, gap: int, **options: Any) -> None:
        checks.choice("modulation", options["modulation"] or "bpsk", frames.BITS_A_SYMBOL)
        super()._configure(gap, **options)


class complex_modulator(_Modulator):
    """Streams of complex symbols of unit mean energy in, baseband within full scale out."""

    SETTINGS = ("sps", "gap", "ppm")

    def __init__(self, sps: float = SPS.default, gap: int = 0, ppm: float = 0) -> None:
        super().__init__(np.complex64, modulation=frames.COMPLEX, sps=sps, gap=gap, ppm=ppm)


class demodulator(ListeningBlock):
    """Baseband in; out, each frame's LLRs, tagged with their place for an Image Receiver.

    It searches a band of up to 512 symbol rates, or only around `offset` hertz from its centre.
    """

    CARRIER = SingleCarrier
    SETTINGS = ("sps", "symbol_rate", "offset", "ppm")

    def __init__(
        self,
        sps: float = SPS.default,
        symbol_rate: float = SYMBOL_RATE.default,
        offset: float | None = None,
        ppm: float = 0,
    ) -> None:
        settings = {"sps": sps, "symbol_rate": symbol_rate, "offset": offset, "ppm": ppm}
        super().__init__(np.complex64, ("status", "symbols"), **settings)


class voice_modulator(_Modulator):
    """Streams of complex symbols in; out, audio within 300 to 2,700 Hz and within full scale.

    `lead_in` seconds of sound go before each, and `pause` seconds of silence after it.
    """

    CARRIER = VoiceCarrier
    SETTINGS = ("rate", "lead_in", "pause")

    def __init__(
        self, rate: float = RATE.default, lead_in: float = LEAD_IN.default, pause: float = 0
    ) -> None:
        super().__init__(np.complex64, np.float32, rate=rate, lead_in=lead_in, pause=pause)

    def _configure(self, pause: float, **options: Any) -> None:  # type: ignore[override]
        gap = checks.number("pause", pause, 0, 3600) * self.CARRIER().symbol_rate
        super()._configure(round(gap), **options)


class voice_demodulator(ListeningBlock):
    """Audio in; out, each frame's soft values, tagged with their place for an Image Receiver."""

    CARRIER = VoiceCarrier
    SETTINGS = ("rate",)

    def __init__(self, rate: float = RATE.default) -> None:
        super().__init__(np.float32, ("status", "symbols"), rate=rate)


class sync_framer(SegmentBlock):
    """A stream of +1 and -1 in; out, the same in scrambled frames with sync words and places."""

    def __init__(self) -> None:
        super().__init__([np.float32], [np.float32])

    def on_segment(self, segment: Segment) -> None:
        """Puts one stream in frames."""
        self.emit({}, np.concatenate(list(SyncCarrier().send(segment.items))))


class sync_deframer(ListeningBlock):
    """A binary modem's soft values in, one a symbol, of any scale and sign and with no tags; out,
    each frame's LLRs, tagged with their place for an Image Receiver."""

    CARRIER = SyncCarrier

    def __init__(self) -> None:
        super().__init__(np.float32, ("status",))

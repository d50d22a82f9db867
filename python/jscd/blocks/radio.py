"""A radio that is checked before it sends."""

from contextlib import closing

import numpy as np

from jscd import checks
from jscd.blocks.outbox import Tag
from jscd.blocks.streams import StreamBlock
from jscd.io.radios.radio import Settings
from jscd.io.radios.streams import RadioSink


class radio_sink(StreamBlock):
    """Sends baseband through a SoapySDR radio, with the care that `jscd tx --device` takes.

    A frequency, rate or gain that the radio does not take is refused when the block is made. With
    no `gain` it uses the lowest. The flowgraph ends only when the last sample is on the air.
    """

    def __init__(
        self,
        device: str,
        freq: float,
        rate: float = 2e6,
        gain: float | None = None,
        antenna: str = "",
        ppm: float = 0,
        stream_args: str = "",
    ) -> None:
        rate = checks.number("rate", rate, 1, 1e9)
        self._settings = Settings(device, freq, rate, gain, antenna, ppm, stream_args)
        self._radio: RadioSink | None = RadioSink(self._settings)
        super().__init__([np.complex64])

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        if not self.exhausted:
            self.exhausted = True  # unless the writing works
            self._radio = self._radio or RadioSink(self._settings)
            self._radio.write(items)
            self.exhausted = False

    def on_end(self, stopped: bool) -> None:
        radio, self._radio = self._radio, None
        if radio:
            with closing(radio):
                radio.drain(lambda: stopped or self.exhausted)

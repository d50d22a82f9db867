"""A radio that is checked before it sends."""

import dataclasses
from contextlib import closing

import numpy as np

from jscd.blocks.outbox import Tag
from jscd.blocks.stream_block import StreamBlock
from jscd.errors import InputError
from jscd.io.radios.radio import RadioSettings
from jscd.io.radios.sink import RadioSink
from jscd.io.sampling import RATE


class radio_sink(StreamBlock):
    """Sends baseband through a SoapySDR radio, with the care that `jscd tx --device` takes.

    A frequency, rate or gain that the radio does not take is refused when the block is made. With
    no `gain` it uses the lowest. The flowgraph ends only when the last sample is on the air.

    A setter applies from the next samples. If the radio refuses it, the old setting is put back.
    """

    SETTINGS = ("freq", "gain", "ppm")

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
        rate = RATE.parse(rate)
        self._settings = RadioSettings(device, freq, rate, gain, antenna, ppm, stream_args)
        self._set_up(freq=freq, gain=gain, ppm=ppm)
        self._radio: RadioSink | None = RadioSink(self._settings)
        super().__init__([np.complex64])

    def _configure(self, freq: float, gain: float | None, ppm: float) -> None:
        self._wanted = dataclasses.replace(self._settings, frequency=freq, gain=gain, ppm=ppm)

    def take(self, port: int, items: np.ndarray, tags: list[Tag]) -> None:
        """Retunes if a setter has asked for that, and sends the samples."""
        if not self.exhausted:
            self.exhausted = True  # unless the writing works
            self._radio = self._radio or RadioSink(self._settings)
            if (wanted := self._wanted) != self._settings:
                self._retune(self._radio, wanted)
            self._radio.write(items)
            self.exhausted = False

    def on_idle(self) -> None:
        """Ends the burst, since a starved radio need not be silent."""
        if self._radio:
            self._radio.pause()

    def _retune(self, radio: RadioSink, wanted: RadioSettings) -> None:
        try:
            radio.retune(wanted)
            self._settings = wanted
        except InputError as refusal:
            self.report(refusal)
            self._wanted = self._settings
            radio.retune(self._settings)

    def on_end(self, stopped: bool) -> None:
        """Waits for the last sample unless it was stopped, and frees the radio."""
        radio, self._radio = self._radio, None
        if radio:
            with closing(radio):
                radio.drain(lambda: stopped or self.exhausted)

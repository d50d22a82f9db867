"""A picture that is sent to no radio: how it would arrive, and the practice path."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.errors import NoPictureError
from jscd.io.picture_files import within_pixels
from jscd.link import practice
from jscd.link.packer import Packer
from jscd.link.transmitter import Transmitter
from jscd.modes import MODE, MODES
from jscd.options import Settings

_OVER_THE_FLOOR, _OVER_THE_USUAL = 1, 10  # dB
_FLOOR_DB, _HEAVY_LOSS = 5, 0.5
_SPEED, _STEP_SECONDS, _PACKET_SECONDS = 3, 0.1, 0.15
_QUIET_SECONDS, _LEVEL = 1, 0.1


class Rehearsal:
    """Takes the settings of a Transmitter or a Packer, with a mode."""

    def __init__(self, picture: Picture, settings: Settings) -> None:
        self._mode = MODES[settings[MODE.name]]
        self.coder = Transmitter(**settings) if self._mode.carrier else Packer(**settings)
        self._picture = within_pixels(picture, self.coder.most_pixels)
        self.share_sent = 0.0

    def outline(self) -> dict[str, Any]:
        """The size that is sent, and its `seconds` or its `packets`."""
        size = {"width": self._picture.shape[1], "height": len(self._picture)}
        if isinstance(self.coder, Packer):
            return size | {"packets": len(self.coder.pack(self._picture))}
        carrier = self.coder.carrier
        symbols = carrier.air_symbols(self.coder.encode(self._picture).size)
        return size | {"seconds": symbols / carrier.symbol_rate}

    def arrival(self, is_weak: bool) -> tuple[str, Picture | None]:
        """A weak or a strong path in words, and what comes through it."""
        reception, coder = None, self.coder
        with suppress(NoPictureError):
            if isinstance(coder, Packer):
                words = "Half the packets lost" if is_weak else "No packet lost"
                reception = practice.through_loss(
                    self._picture, coder, is_weak * _HEAVY_LOSS, 0, {}
                )
            else:
                weak = coder.sender.budget.design_snr - _FLOOR_DB + _OVER_THE_FLOOR
                snr = weak if is_weak else self._mode.usual_snr + _OVER_THE_USUAL
                words = f"{'Weak' if is_weak else 'Strong'}, at {snr:g} dB"
                reception = practice.through_noise(self._picture, coder, snr, 0, {})
        return words, reception.picture if reception else None

    def heard(self, snr: Callable[[], float], loss: Callable[[], float]) -> Iterator[Any]:
        """The samples or the packets at a pace to watch, through a path that may change."""
        rng, coder = np.random.default_rng(), self.coder
        if isinstance(coder, Packer):
            for packet in self._paced(coder.pack(self._picture), _PACKET_SECONDS):
                yield packet * (rng.random() >= loss())
            return
        samples, rate = np.concatenate(list(coder.send(self._picture))), coder.carrier.rate
        power, samples = practice.power_of(samples), np.pad(samples, round(_QUIET_SECONDS * rate))
        parts = np.array_split(samples, samples.size // round(_STEP_SECONDS * rate))
        for part in self._paced(parts, _STEP_SECONDS / _SPEED):
            yield _LEVEL * practice.with_noise(part, power, coder.carrier, snr(), rng)

    def _paced(self, parts: list[Any], seconds: float) -> Iterator[Any]:
        begun = time.monotonic()
        for number, part in enumerate(parts):
            time.sleep(max(begun + number * seconds - time.monotonic(), 0))
            self.share_sent = (number + 1) / len(parts)
            yield part

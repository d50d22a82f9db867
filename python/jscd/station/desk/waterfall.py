"""The latest spectra of what is heard, as rows of bytes."""

import base64
from collections import deque
from typing import Any

import numpy as np

from jscd.carriers.base import Carrier, Medium
from jscd.carriers.sound.listener import sane

_BINS, _ROWS, _ROW_SECONDS, _MOST_AVERAGED = 256, 160, 0.1, 8
_SOUND_HERTZ = 3500
_FLOOR_DB, _RANGE_DB = 6, 36  # under the noise, and from there up


class Waterfall:
    """One thread adds, and any may look."""

    def __init__(self) -> None:
        self._rows: deque[tuple[int, str]] = deque(maxlen=_ROWS)
        self._held, self._span = np.empty(0, np.float32), (0.0, float(_SOUND_HERTZ))

    def add(self, samples: np.ndarray, carrier: Carrier) -> None:
        """Takes the next samples that are heard for that carrier."""
        if carrier.MEDIUM is Medium.BITS:
            return
        rate, is_sound = carrier.rate, carrier.MEDIUM is Medium.SOUND
        top = min(max(_SOUND_HERTZ, carrier.bandwidth / 2), rate / 2) if is_sound else rate / 2
        self._span = (0.0 if is_sound else -top, top)
        size = round(_BINS * rate / (top - self._span[0]))
        length = max(round(_ROW_SECONDS * rate), size)
        held = np.concatenate([self._held, samples])
        rows, self._held = np.split(held, [held.size // length * length])
        for row in rows.reshape(-1, length)[-_ROWS:]:
            parts = sane(row[: min(length // size, _MOST_AVERAGED) * size]).reshape(-1, size)
            powers = (np.abs(np.fft.fft(parts * np.hanning(size))) ** 2).mean(axis=0)
            self._add_row(powers[:_BINS] if is_sound else np.fft.fftshift(powers))

    def since(self, row: int) -> dict[str, Any]:
        """The `rows` from that number on, the `next` number, and their `span` in hertz."""
        rows = list(self._rows)
        wanted = [text for number, text in rows if number >= row]
        return {"rows": wanted, "next": rows[-1][0] + 1 if rows else 0, "span": self._span}

    def _add_row(self, powers: np.ndarray) -> None:
        levels = 10 * np.log10(powers + 1e-20)
        floor = max(np.quantile(levels, 0.15) - _FLOOR_DB, levels.max() - 1.3 * _RANGE_DB)
        shades = (255 * (levels - floor) / _RANGE_DB).clip(0, 255).astype(np.uint8)
        number = self._rows[-1][0] + 1 if self._rows else 0
        self._rows.append((number, base64.b64encode(shades.tobytes()).decode()))

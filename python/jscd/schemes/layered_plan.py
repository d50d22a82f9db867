"""Sharing the symbols among layers, from the picture's rate-distortion curve."""

import functools
from dataclasses import dataclass

import numpy as np

from jscd.fec import ldpc
from jscd.schemes.layer_sizes import Sizes
from jscd.schemes.layers import Layer
from jscd.schemes.pricing import best_ends

# Where the fallback layers sit, from the floor (1) towards the design SNR (0). No fit is recorded.
_SPACINGS = {1: [1.0], 2: [1.0, 0.45], 3: [1.0, 0.7, 0.4]}
_DB_PER_LAYER = 2
_FALLBACK_WEIGHT = 0.18  # of the expected PSNR: a choice, and the design SNR has the rest
_LEAST_BYTES = 8


def layer_snrs(design: float, floor: float) -> np.ndarray:
    """The Es/N0 at which each layer must decode, from the floor up."""
    fallbacks = min(int(np.ceil((design - floor) / _DB_PER_LAYER)), max(_SPACINGS))
    return design - (design - floor) * np.array([*_SPACINGS.get(fallbacks, []), 0])


@dataclass(frozen=True, eq=False)
class Planner:
    """Plans layers for `room` real values, which must decode at the Es/N0s `snrs` in dB."""

    channel: str
    snrs: np.ndarray
    room: int
    allowed: tuple[str, ...] = ("bpsk",)
    """The modulations."""
    may_shape: bool = False

    @functools.cached_property
    def _sizes(self) -> list[Sizes]:
        paths = ((self.channel, float(snr)) for snr in self.snrs)
        return [Sizes(*p, ldpc.best_modulation(self.allowed, *p), self.may_shape) for p in paths]

    def least_symbols(self) -> int:
        """The values that the shortest plan needs."""
        return self._sizes[0].layer_for(_LEAST_BYTES).symbols

    def most_bytes(self) -> int:
        """The bytes that would fit with no fallback layers."""
        return self._sizes[-1].bytes_in(self.room)

    def likely_bytes(self) -> int:
        """The plan's length for a usual photograph, which gains 2.5 dB as its bytes double."""
        curve = 2.5 * np.log2(np.arange(self.most_bytes() + 1) + 1)
        return sum(layer.bytes for layer in self.plan(curve, 0))

    def plan(self, psnr: np.ndarray, least_symbols: int) -> tuple[Layer, ...]:
        """The layers with the best mean PSNR over their SNRs. `psnr[n]` holds after n bytes."""
        whole, last = max(psnr.size - 1, _LEAST_BYTES), self._sizes[-1]
        if (alone := self._sizes[0].layer_for(whole)).symbols <= self.room:
            return (alone._replace(symbols=max(alone.symbols, least_symbols)),)
        layers: list[Layer] = []
        start, left = 0, self.room
        for sizes, end in zip(self._sizes, self._fallback_ends(psnr), strict=False):
            count = min(max(end - start, 0 if layers else _LEAST_BYTES), sizes.bytes_in(left))
            if count >= _LEAST_BYTES:
                layers.append(sizes.layer_for(count))
                start, left = start + count, left - layers[-1].symbols
        count = min(last.bytes_in(left), whole - start)
        if count > 0:
            return (*layers, last.filling(left, count))
        return (*layers[:-1], layers[-1]._replace(symbols=layers[-1].symbols + left))

    def _fallback_ends(self, psnr: np.ndarray) -> list[int]:
        count, most = len(self.snrs), psnr.size - 1
        costs = np.array(
            [each.layer_for(ldpc.BLOCK_BYTES).symbols / ldpc.BLOCK_BYTES for each in self._sizes]
        )
        # A byte before a layer's end costs this much more than it would in the next layer.
        premiums = costs - np.append(costs[1:], 0)
        weights = np.append(
            np.full(count - 1, _FALLBACK_WEIGHT / max(count - 1, 1)), 1 - _FALLBACK_WEIGHT
        )
        sizes = np.unique(np.geomspace(1, most, 400).round().astype(int))
        ends = best_ends(sizes, np.outer(weights, psnr[sizes]), premiums, self.room, (1e-10, 1), 24)
        return ends[:-1].tolist()

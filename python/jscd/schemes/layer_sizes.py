"""The bytes and values of a layer that must decode at one Es/N0."""

import bisect
import functools
from dataclasses import dataclass

from jscd.channels.constellations import BITS_A_VALUE
from jscd.fec import ldpc, shaping
from jscd.schemes.layers import Layer


@dataclass(frozen=True)
class Sizes:
    """For an Es/N0 of `snr` dB a value. If it `may_shape`, it does so where that saves values."""

    channel: str
    snr: float
    modulation: str
    may_shape: bool = False

    def layer_for(self, count: int) -> Layer:
        """The shortest that carries `count` bytes."""
        values = ldpc.symbols_for(count, self.channel, self.snr, self.modulation)
        best = Layer(count, values, BITS_A_VALUE[self.modulation])
        for each in self._shapings:
            if (fewer := each.values_for(count, self.channel, self.snr)) < best.symbols:
                best = Layer(count, int(fewer), *each)
        return best

    def bytes_in(self, values: int) -> int:
        """The most that so many values carry."""
        plain = ldpc.bytes_in(values, self.channel, self.snr, self.modulation)
        more = range(plain + 1, max(shaping.BITS) * values // 8 if self._shapings else 0)
        return plain + bisect.bisect(more, values, key=lambda count: self.layer_for(count).symbols)

    def filling(self, values: int, count: int) -> Layer:
        """The layer for `count` bytes, made as long as `values`."""
        return self.layer_for(count)._replace(symbols=values)

    @functools.cached_property
    def _shapings(self) -> tuple[shaping.Shaping, ...]:
        return shaping.candidates(self.channel, self.snr) if self.may_shape else ()

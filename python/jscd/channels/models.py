"""The channel models. Each draws, for each value, evidence = scale x value + offset."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import to_values
from jscd.channels.soft import Soft
from jscd.errors import InputError
from jscd.options import Usage, choice, integer, number

_BLOCK = 20_000
_DEEP_FADE = 0.1  # in amplitude: the paper gives a fade's length but not its depth
_CERTAIN = 30.0
_NOISELESS = 1e5  # as a precision


def _fades(rng: np.random.Generator, period: int, shortest: int, longest: int) -> np.ndarray:
    """One deep fade, somewhere in every `period` symbols."""
    lengths = rng.integers(shortest, longest + 1, (_BLOCK // period, 1))
    since_start = np.arange(period) - rng.integers(0, period - lengths + 1)
    return np.where((since_start >= 0) & (since_start < lengths), _DEEP_FADE, 1).ravel()


_GAINS: dict[str, Callable[[np.random.Generator], np.ndarray]] = {
    "awgn": lambda _: np.ones(_BLOCK),
    "rayleigh": lambda rng: rng.rayleigh(0.5**0.5, _BLOCK),
    "fast-fades": lambda rng: _fades(rng, 20, 1, 2),
    "slow-fades": lambda rng: _fades(rng, 500, 10, 15),
}
CHANNELS = (*_GAINS, "bsc", "erasure")

CHANNEL = choice("channel", CHANNELS, "awgn", "the model")
SNR = number("snr", checks.SNRS, 0.0, "DB", "Es/N0")
BER = number("ber", (0, 1), 0.01, "P", "the chance of a flip on bsc or a loss on erasure")
SEED = integer("seed", (0,), 0, "N", "of the noise")


class Channel:
    """A seeded channel model. Call it with a row of symbols to get what a receiver hears.

    Symbols of +1 and -1 give as many float32 LLRs, which are ln P(1)/P(0) = 2 a y / s^2 for y = a x
    + noise of variance s^2. Complex symbols give a Soft of twice as many values. The noise depends
    on the seed, and not on how the calls are cut.

    `snr` is Es/N0 in dB. `ber` is the chance of a flip on `bsc` and of a loss on `erasure`. Those
    two ignore `snr`.

    >>> Channel("bsc", ber=0.1, seed=1)(np.ones(3)).round(2).tolist() == [np.float32(2.2)] * 3
    True
    """

    def __init__(
        self,
        kind: str = CHANNEL.default,
        snr: float = SNR.default,
        ber: float = BER.default,
        seed: int | Sequence[int] = SEED.default,
    ) -> None:
        self.kind = CHANNEL.parse(kind)
        self.set_level(snr, ber)
        self._rng = np.random.default_rng(list(map(SEED.parse, np.ravel(seed))))
        self._drawn, self._drawn_for_complex = np.empty((2, 0), np.float32), False

    @property
    def uses_snr(self) -> bool:
        """Whether its level is an SNR, and not a probability."""
        return self.kind in _GAINS

    @property
    def usage(self) -> Usage:
        """The options that have an effect on it."""
        return Usage(f"--channel {self.kind}", (CHANNEL, SEED, SNR if self.uses_snr else BER))

    def set_level(self, snr: float, ber: float) -> None:
        """Sets the Es/N0 in dB and the chance of an error, within the next 20,000 symbols."""
        self.snr = SNR.parse(snr)
        self.ber = checks.number("ber", ber, 0, 0.5 if self.kind == "bsc" else 1)

    def __call__(self, symbols: np.ndarray) -> Any:
        """The LLRs of real symbols, or the Soft of complex ones."""
        if np.ndim(symbols) != 1:
            raise InputError(f"a channel takes one row of symbols, not shape {np.shape(symbols)}")
        is_complex = np.iscomplexobj(symbols)
        if is_complex and self.kind == "bsc":
            raise InputError("bsc flips bits, so it takes no complex symbols")
        if is_complex != self._drawn_for_complex:
            self._drawn, self._drawn_for_complex = self._drawn[:, :0], is_complex
        values = to_values(symbols) if is_complex else symbols
        heard, done = Soft.erased(len(values), is_complex), 0
        while done < heard.size:
            if not self._drawn.size:
                self._drawn = np.array(self._draw(2 if is_complex else 1), np.float32)
            (scale, offset), self._drawn = np.split(self._drawn, [heard.size - done], axis=1)
            part, done = slice(done, done + scale.size), done + scale.size
            heard.evidence[part] = scale * values[part] + offset
            if heard.precision is not None:
                heard.precision[part] = scale / 2
        return heard if is_complex else heard.evidence

    def _draw(self, values_a_symbol: int) -> tuple[np.ndarray, np.ndarray]:
        rng, count = self._rng, values_a_symbol * _BLOCK
        if self.kind == "bsc":
            reliability = min(np.log((1 - self.ber) / max(self.ber, 1e-30)), _CERTAIN)
            is_flipped = rng.random(count) < self.ber
            return np.where(is_flipped, -reliability, reliability), np.zeros(count)
        if self.kind == "erasure":
            kept = np.repeat(rng.random(_BLOCK) >= self.ber, values_a_symbol)
            return kept * (_CERTAIN if values_a_symbol == 1 else 2 * _NOISELESS), np.zeros(count)
        gain = np.repeat(_GAINS[self.kind](rng), values_a_symbol)
        variance = 0.5 * values_a_symbol / 10 ** (self.snr / 10)
        return 2 * gain**2 / variance, 2 * gain * rng.standard_normal(count) / variance**0.5

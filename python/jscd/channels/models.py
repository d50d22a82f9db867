"""Each model draws a scale and an offset for each symbol: LLR = scale x symbol + offset."""

from collections.abc import Callable, Sequence

import numpy as np

from jscd import checks
from jscd.arrays import Llrs, Symbols

_BLOCK = 20_000
_DEEP_FADE = 0.1  # in amplitude: the paper gives a fade's length but not its depth
_CERTAIN = 30.0

_Draw = tuple[np.ndarray, np.ndarray]
_Model = Callable[[np.random.Generator, float, float], _Draw]


def _through(gain: np.ndarray, rng: np.random.Generator, snr: float) -> _Draw:
    variance = 0.5 / 10 ** (snr / 10)
    return 2 * gain**2 / variance, 2 * gain * rng.standard_normal(_BLOCK) / variance**0.5


def _fades(rng: np.random.Generator, period: int, shortest: int, longest: int) -> np.ndarray:
    """One deep fade, somewhere in every `period` symbols."""
    lengths = rng.integers(shortest, longest + 1, (_BLOCK // period, 1))
    since_start = np.arange(period) - rng.integers(0, period - lengths + 1)
    return np.where((since_start >= 0) & (since_start < lengths), _DEEP_FADE, 1).ravel()


def _bsc(rng: np.random.Generator, _snr: float, ber: float) -> _Draw:
    reliability = min(np.log((1 - ber) / max(ber, 1e-30)), _CERTAIN)
    return np.where(rng.random(_BLOCK) < ber, -reliability, reliability), np.zeros(_BLOCK)


_MODELS: dict[str, _Model] = {
    "awgn": lambda rng, snr, _: _through(np.ones(_BLOCK), rng, snr),
    "rayleigh": lambda rng, snr, _: _through(rng.rayleigh(0.5**0.5, _BLOCK), rng, snr),
    "fast-fades": lambda rng, snr, _: _through(_fades(rng, 20, 1, 2), rng, snr),
    "slow-fades": lambda rng, snr, _: _through(_fades(rng, 500, 10, 15), rng, snr),
    "bsc": _bsc,
    "erasure": lambda rng, _, ber: (_CERTAIN * (rng.random(_BLOCK) >= ber), np.zeros(_BLOCK)),
}
CHANNELS = tuple(_MODELS)


class Channel:
    """Call it with symbols to get LLRs. The noise depends on the seed, not on how calls are cut.

    `snr` is Es/N0 in dB. `ber` is the chance of a flip on `bsc` and of a loss on `erasure`;
    those two ignore `snr`.

    >>> Channel("bsc", ber=0.1, seed=1)(np.ones(3)).round(2).tolist() == [np.float32(2.2)] * 3
    True
    """

    def __init__(
        self, kind: str = "awgn", snr: float = 0.0, ber: float = 0.01, seed: int | Sequence[int] = 0
    ) -> None:
        self.kind = checks.choice("channel", kind, CHANNELS)
        self.set_level(snr, ber)
        self._rng = np.random.default_rng([checks.integer("seed", s, 0) for s in np.ravel(seed)])
        self._drawn = np.empty((2, 0), np.float32)

    @property
    def uses_snr(self) -> bool:
        return self.kind not in ("bsc", "erasure")

    def set_level(self, snr: float, ber: float) -> None:
        """Takes effect within 20,000 symbols."""
        self.snr = checks.snr("snr", snr)
        self.ber = checks.number("ber", ber, 0, 0.5 if self.kind == "bsc" else 1)

    def __call__(self, symbols: Symbols) -> Llrs:
        llrs, done = np.empty(len(symbols), np.float32), 0
        while done < llrs.size:
            if not self._drawn.size:
                self._drawn = np.array(
                    _MODELS[self.kind](self._rng, self.snr, self.ber), np.float32
                )
            (scale, offset), self._drawn = np.split(self._drawn, [llrs.size - done], axis=1)
            llrs[done : done + scale.size] = scale * symbols[done : done + scale.size] + offset
            done += scale.size
        return llrs

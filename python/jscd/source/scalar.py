"""A periodised wavelet transform whose bands are each quantised uniformly and Gray-coded."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from jscd import _core
from jscd.arrays import Bits, Coefficients, Llrs

MOST_BITS = _core.MOST_WORD_BITS
MOST_LEVELS = 8
RANGE_UNIT = 4
"""A band's extremes are rounded outwards to quarters."""


def _pywt() -> ModuleType:
    """Imported late: it takes longer to load than the other schemes take to run."""
    import pywt

    return pywt


def is_wavelet(name: str) -> bool:
    """Whether PyWavelets has a discrete wavelet of that name."""
    return name in _pywt().wavelist(kind="discrete")


def _split(rows: Coefficients, wavelet: str) -> Coefficients:
    """The low and the high half: y[n] = sum of h[j] x[2n + taps/2 - j], with x periodic.

    PyWavelets rounds as its compiler chose, so x87 or ARM would send other symbols. These are its
    sums as on x86-64, where the taps that lie past the end are added in reverse.
    """
    impulses = np.eye(2, dtype=np.float32)[::-1]
    filters = np.array([half.T.ravel() for half in _pywt().dwt(impulses, wavelet, "zero")])
    count, length = len(rows), _pywt().Wavelet(wavelet).dec_len
    places = np.arange(0, count, 2) + length // 2
    halves = np.zeros((2, places.size, rows.shape[1]), np.float32)
    for turn in range(length):
        taps = np.where(turn <= places - count, places - count - turn, turn)
        # An odd count repeats its last row.
        taken = rows[((places - taps) % (2 * places.size)).clip(max=count - 1)]
        for half, weights in zip(halves, filters, strict=True):
            half += weights[taps, None] * taken
    return halves


@dataclass(frozen=True)
class Transform:
    """Bands are listed from the low band, then three to a level from coarse to fine."""

    wavelet: str = "db2"
    levels: int = 3

    @property
    def band_count(self) -> int:
        """The low band, and three for each level."""
        return 1 + 3 * self.levels

    def shapes(self, height: int, width: int) -> list[tuple[int, int]]:
        """The rows and columns of each band of a plane of that size."""
        depths = [self.levels, *np.repeat(range(self.levels, 0, -1), 3).tolist()]
        return [(-(-height >> depth), -(-width >> depth)) for depth in depths]

    def analyse(self, plane: np.ndarray) -> list[Coefficients]:
        """The bands of one plane of pixels."""
        low = plane.astype(np.float32)
        bands: list[Coefficients] = []
        for _ in range(self.levels):
            (low, across), (down, diagonal) = (
                [band.T for band in _split(half.T, self.wavelet)]
                for half in _split(low, self.wavelet)
            )
            bands[:0] = down, across, diagonal
        return [low, *bands]

    def merge(
        self, low: Coefficients, details: Sequence[Coefficients], shape: tuple[int, ...]
    ) -> Coefficients:
        """One level back up, cut to `shape`."""
        merged = _pywt().idwt2((low, tuple(details)), self.wavelet, "periodization")
        return merged[: shape[0], : shape[1]]


@dataclass(frozen=True)
class Quantiser:
    """Cuts the range from `low` to `high`, in quarters, into 2^bits equal cells."""

    bits: int
    low: int
    high: int

    @classmethod
    def spanning(cls, band: Coefficients, bits: int) -> "Quantiser":
        """The quantiser whose range just holds the band."""
        return cls(
            bits, int(np.floor(RANGE_UNIT * band.min())), int(np.ceil(RANGE_UNIT * band.max()))
        )

    @property
    def step(self) -> float:
        """The width of a cell, on the coefficients' scale."""
        return (self.high - self.low) / RANGE_UNIT / 2**self.bits

    @property
    def values(self) -> Coefficients:
        """The middle of each codeword's cell. With no bits it is zero, or as near as it may be."""
        if not self.bits:
            return np.array([np.clip(0, self.low, self.high) / RANGE_UNIT], np.float32)
        levels = np.arange(2**self.bits)
        values = np.empty(levels.size, np.float32)
        values[levels ^ levels >> 1] = self.low / RANGE_UNIT + (levels + 0.5) * self.step
        return values

    def encode(self, band: Coefficients) -> Bits:
        """Each coefficient's Gray code, highest bit first, in one row of bits."""
        scaled = (band.ravel() - self.low / RANGE_UNIT) / (self.step or 1)
        levels = scaled.clip(0, 2**self.bits - 1).astype(np.uint16)
        words = (levels ^ levels >> 1).astype(">u2").view(np.uint8).reshape(-1, 2)
        return np.unpackbits(words, axis=1)[:, 16 - self.bits :].ravel()


@dataclass(frozen=True)
class HeardBand:
    """What was received of one band."""

    quantiser: Quantiser
    llrs: Llrs
    """Rows by columns by bits."""

    def words(self) -> np.ndarray:
        """The codewords that the LLRs' signs give, as rows by columns."""
        rows, cols, bits = self.llrs.shape
        if bits == 8:
            return np.packbits(self.llrs > 0).reshape(rows, cols)
        return (self.llrs > 0) @ (1 << np.arange(bits)[::-1])

    def decided(self) -> Coefficients:
        """The value of each word as it was heard. A band of no bits takes no memory."""
        if not self.quantiser.bits:
            return np.broadcast_to(self.quantiser.values[0], self.llrs.shape[:2])
        return self.quantiser.values.take(self.words())

"""Priority encoding (Albanese, Blomer, Edmonds, Luby and Sudan, 1996).

The packets are rows, and each column is a codeword that any k of its symbols give back. Earlier
bytes of an embedded stream go in columns of a smaller k. So any k packets give a prefix of it.
"""

from dataclasses import dataclass

import numpy as np

from jscd.arrays import fit
from jscd.schemes.pricing import best_ends

MOST_STEPS = 11
# The earlier steps may take this share of the bytes, times the share of the packets that they span.
# It is about 18% by default, which costs the whole picture about 0.8 dB.
_FALLBACK_SHARE = 0.28


@dataclass(frozen=True)
class Steps:
    """Evenly spaced counts of packets, from `least` to `most`, and the columns that each opens."""

    least: int
    most: int
    columns: tuple[int, ...]

    @property
    def needs(self) -> list[int]:
        """The packets that each step needs."""
        return needs_of(self.least, self.most, len(self.columns))

    def symbols_with(self, packets: int) -> int:
        """The length of the prefix that so many packets give."""
        return sum(
            k * count for k, count in zip(self.needs, self.columns, strict=True) if k <= packets
        )

    def next_after(self, packets: int) -> int | None:
        """The packets that give a longer one, if any do."""
        steps = zip(self.needs, self.columns, strict=True)
        return next((k for k, count in steps if k > packets and count), None)

    def message(self, symbols: np.ndarray) -> np.ndarray:
        """The stream, column by column, as rows of coefficients."""
        columns = np.zeros((sum(self.columns), self.most), symbols.dtype)
        columns[self._used()] = fit(symbols, self.symbols_with(self.most))
        return columns.T

    def prefix(self, message: np.ndarray, packets: int) -> np.ndarray:
        """Undoes message(), as far as so many packets make it right."""
        rows = min(len(message), self.most)
        return message[:rows].T[self._used()[:, :rows]][: self.symbols_with(packets)]

    def _used(self) -> np.ndarray:
        return np.arange(self.most) < np.repeat(self.needs, self.columns)[:, None]


def needs_of(least: int, most: int, steps: int) -> list[int]:
    """The packets that each of `steps` needs, evenly spaced from `least` to `most`."""
    return [least + (most - least) * step // max(steps - 1, 1) for step in range(steps)]


def whole_share(needs: list[int]) -> float:
    """The whole picture's bytes, against those that it would have with no earlier steps."""
    return 1 - _FALLBACK_SHARE * (1 - needs[0] / needs[-1])


def plan(psnr: np.ndarray, needs: list[int], columns: int, least_symbols: int) -> tuple[int, ...]:
    """The columns of each step, for the best mean PSNR. `psnr[n]` is the PSNR after n symbols."""
    first = -(-least_symbols // needs[0])
    if len(needs) == 1 or psnr.size - 1 <= columns * needs[0]:
        return (columns, *[0] * (len(needs) - 1))
    whole = max(min(whole_share(needs) * columns * needs[-1], psnr.size - 1), least_symbols + 8)
    sizes = np.geomspace(least_symbols, whole, 400)
    curve = np.interp(sizes, np.arange(psnr.size), psnr)
    quality = np.polyval(np.polyfit(np.log(sizes), curve, 3), np.log(sizes))
    # A symbol before a step's end costs this many more columns than it would in the next step.
    premiums = -np.diff(1 / np.array(needs))
    ends = best_ends(sizes, quality, premiums, columns - whole / needs[-1], (1e-9, 1e6), 30)
    counts: list[int] = []
    done = 0
    for need, end in zip(needs[:-1], ends, strict=True):
        count = min(max(round((end - done) / need), 0 if counts else first), columns - sum(counts))
        counts.append(count)
        done += count * need
    return (*counts, columns - sum(counts))

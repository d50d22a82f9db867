"""Unequal error protection: an RCPC rate for each packet of a stream."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Bits, Llrs
from jscd.errors import InputError
from jscd.fec import rcpc

PAPER = "8/24x3,8/22,8/20,8/18,8/16"
_MOST_RUNS = 256


@dataclass(frozen=True)
class Protection:
    """Runs of (rate, packets), then one rate for all the rest.

    >>> Protection.parse("8/24x2,8/16").rates(4).tolist()
    [24, 24, 16, 16]
    """

    runs: tuple[tuple[int, int], ...]
    last: int

    def __post_init__(self) -> None:
        for rate in (*(rate for rate, _ in self.runs), self.last):
            rcpc.parse_rate(rate)
        if len(self.runs) > _MOST_RUNS:
            raise InputError(f"protection may change rate at most {_MOST_RUNS} times")

    @classmethod
    def parse(cls, text: Any) -> "Protection":
        """From text such as 8/24x3,8/20,8/16, or `paper` for Zhang and Wang's rates."""
        if isinstance(text, Protection):
            return text
        runs = []
        for item in (PAPER if text == "paper" else str(text)).split(","):
            rate, repeated, count = item.partition("x")
            try:
                runs.append(
                    (
                        rcpc.parse_rate(rate),
                        checks.integer("a count", count, 1, 2**24) if repeated else 1,
                    )
                )
            except InputError as error:
                raise InputError(f"protection {text}: {error}") from None
        return cls(tuple(runs[:-1]), runs[-1][0])

    @classmethod
    def of(cls, rates: np.ndarray) -> "Protection":
        """From each packet's rate, given as the r of 8/r."""
        ends = np.flatnonzero(np.diff(rates))
        runs = zip(rates[ends].tolist(), np.diff(ends, prepend=-1).tolist(), strict=True)
        return cls(tuple(runs), int(rates[-1]))

    def __str__(self) -> str:
        runs = [f"8/{rate}" + (f"x{count}" if count > 1 else "") for rate, count in self.runs]
        return ",".join([*runs, f"8/{self.last}"])

    def rates(self, packets: int) -> np.ndarray:
        """The r of 8/r for each of the first `packets`."""
        rates, start = np.full(packets, self.last), 0
        for rate, count in self.runs:
            rates[start : start + count] = rate
            start += count
        return rates

    def encode(self, packets: Bits) -> Bits:
        """Rows of bits to one row of coded bits, with each packet at its own rate."""
        coded, start = [np.empty(0, np.uint8)], 0
        for rate, count in (*self.runs, (self.last, len(packets))):
            coded.append(rcpc.encode(packets[start : start + count], rate).ravel())
            start += count
        return np.concatenate(coded)

    def packets_in(self, symbols: int, bits: int) -> int:
        """How many whole packets of `bits` bits fit."""
        return sum(count for _, count, _ in self._fitting(symbols, bits))

    def split(self, llrs: Llrs, bits: int) -> Iterator[tuple[int, Llrs]]:
        """Each run's rate and its whole packets, as rows."""
        start = 0
        for rate, count, length in self._fitting(llrs.size, bits):
            yield rate, llrs[start : start + count * length].reshape(count, length)
            start += count * length

    def _fitting(self, symbols: int, bits: int) -> Iterator[tuple[int, int, int]]:
        for rate, wanted in (*self.runs, (self.last, symbols)):
            length = rcpc.coded_length(bits, rate)
            count = min(wanted, symbols // length)
            if count:
                yield rate, count, length
            if count < wanted:
                return
            symbols -= count * length

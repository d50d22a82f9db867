"""APRI-SOVA (Hagenauer, 1995), with priors from SPIHT as Zhang and Wang (2010) take them.

A path's metric grows at each step by u L(u) + the sum of x L(x). Here u is the source bit, L(u) its
prior, each x a coded bit, and L(x) the channel's LLR of that bit. Bits are 0 or 1, and every LLR
is ln P(1)/P(0). docs/apri-sova.md explains it all.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from jscd.pictures import Geometry
from jscd.source import spiht
from jscd.source.tables import PUBLISHED, Tables

MEMORY = 6
STATES = range(2**MEMORY)
GENERATORS = 0o133, 0o171, 0o145, 0o133
PUNCTURING = 0, 4, 2, 6, 1, 5, 3, 7

Prior = Callable[[list[int]], float]
"""The LLR of a packet's next bit, given its bits so far."""


def by_step(llrs: Sequence[float], bits: int, rate: int) -> list[list[float]]:
    """Four LLRs for each step of a packet and its tail; 0 where rate 8/`rate` sends none."""
    heard = iter(llrs)
    return [
        [next(heard) if 8 * j + PUNCTURING[step % 8] < rate else 0 for j in range(4)]
        for step in range(bits + MEMORY)
    ]


def branch(state: int, bit: int, llrs: list[float], prior: float) -> tuple[int, float]:
    """The next state and the gain in metric. A state is the last six bits, the newest on top."""
    register = bit << MEMORY | state
    coded = [(register & generator).bit_count() % 2 for generator in GENERATORS]
    return register >> 1, bit * prior + sum(x * llr for x, llr in zip(coded, llrs, strict=True))


def search(steps: list[list[float]], prior_of: Prior) -> list[int]:
    """The bits of the best path: Viterbi's search, in which each survivor has priors of its own."""
    survivors: dict[int, tuple[float, list[int]]] = {0: (0, [])}
    for step, llrs in enumerate(steps):
        is_tail, best = step >= len(steps) - MEMORY, dict[int, tuple[float, list[int]]]()
        for state, (metric, path) in sorted(survivors.items(), key=lambda item: item[1][1]):
            prior = 0 if is_tail else prior_of(path)
            for bit in (0,) if is_tail else (0, 1):
                after, gain = branch(state, bit, llrs, prior)
                # Survivors with other priors must stay comparable: this makes the term ln P(u).
                gain -= math.log1p(math.exp(prior))
                if after not in best or metric + gain > best[after][0]:
                    best[after] = metric + gain, [*path, bit]
        survivors = best
    return survivors[0][1][:-MEMORY]


def soft_output(steps: list[list[float]], priors: Sequence[float]) -> list[float]:
    """Each bit's LLR: the best metric of a path where it is 1, less the best where it is 0."""
    branches = [
        [(state, bit, *branch(state, bit, llrs, prior)) for state in STATES for bit in (0, 1)]
        for llrs, prior in zip(steps, [*priors, *[0] * MEMORY], strict=True)
    ]
    # The best metric from the start to each state, and from each state to the end.
    before, after = ([[-math.inf for _ in STATES] for _ in range(len(steps) + 1)] for _ in "ab")
    before[0][0] = after[-1][0] = 0
    for k, step in enumerate(branches):
        for state, _, to, gain in step:
            before[k + 1][to] = max(before[k + 1][to], before[k][state] + gain)
    for k, step in reversed(list(enumerate(branches))):
        for state, _, to, gain in step:
            after[k][state] = max(after[k][state], gain + after[k + 1][to])

    def best(k: int, wanted: int) -> float:
        through = (branch for branch in branches[k] if branch[1] == wanted)
        return max(before[k][state] + gain + after[k + 1][to] for state, _, to, gain in through)

    return [best(k, 1) - best(k, 0) for k in range(len(priors))]


def spiht_prior(
    geometry: Geometry,
    planes: int,
    earlier: Sequence[int],
    payload_bits: int,
    tables: Tables = PUBLISHED,
) -> Prior:
    """Zhang and Wang's priors, for the packet that follows the `earlier` packets' payloads."""

    def prior_of(path: list[int]) -> float:
        if len(path) >= payload_bits:  # the CRC
            return 0
        # What the next bit means depends on every bit before it, so they are all parsed.
        entries = spiht.parser(geometry, planes).feed(np.array([*earlier, *path, 0], np.uint8))
        return float(tables.priors(entries[-1]))

    return prior_of

"""Where to end each layer of an embedded stream, when earlier layers cost more a byte."""

import numpy as np


def best_ends(
    sizes: np.ndarray,
    worth: np.ndarray,
    premiums: np.ndarray,
    room: float,
    prices: tuple[float, float],
    rounds: int,
) -> np.ndarray:
    """One of `sizes` for each layer, in rising order, by a Lagrange multiplier (Everett, 1963).

    It maximises the sum of worth[layer, end] while the sum of premium x end stays within `room`. At
    a given price each end is best chosen alone, so the price is found by bisection within `prices`.
    """
    cheap, dear = prices
    for _ in range(rounds):
        price = (cheap * dear) ** 0.5
        value = worth - price * np.outer(premiums, sizes)
        ends = np.minimum.accumulate(sizes[value.argmax(axis=1)][::-1])[::-1]
        cheap, dear = (price, dear) if premiums @ ends > room else (cheap, price)
    return ends

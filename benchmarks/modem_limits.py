"""The share of a white channel's information that the modem keeps, under each impairment."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.air import Air, carried, carried_by_gaussians, llrs_through, noise, soft_through
from benchmarks.fsk_limits import bits_carried
from jscd.arrays import to_values
from jscd.carriers.single import frames
from jscd.channels import information
from jscd.experiments.papers.common import table
from jscd.experiments.trials import mean_and_error

_SYMBOLS, _TRIALS = 131072, 10
_COLUMNS = (*frames.BITS_A_SYMBOL, frames.COMPLEX, "gmsk")
_CROWD = tuple((2.5 * place, 10) for place in range(-12, 6) if place)

SCENES = {
    "White noise at -7 dB": Air(-7),
    "White noise at -6 dB": Air(-6),
    "White noise at -4 dB": Air(-4),
    "White noise at 20 dB": Air(20),
    "6.5 symbol rates off centre, at -6 dB": Air(-6, 6.5, sps=16),
    "Clock 160 ppm off": Air(2, clock_ppm=160),
    "Low orbit overhead, 2.4 GHz at 9,600 Bd": Air(2, drift=9.4e-6, clock_ppm=25),
    "The same at -4 dB": Air(-4, drift=9.4e-6, clock_ppm=25),
    "Twice that drift": Air(2, drift=1.9e-5, clock_ppm=25),
    "Low orbit at 437 MHz and 9,600 Bd, retuned once a second": Air(
        2, drift=1.7e-6, retuned_every=9600
    ),
    "The same, four times a second": Air(2, drift=1.7e-6, retuned_every=2400),
    "Rayleigh fading at 12 dB, Doppler 0.0002 symbol rates": Air(12, doppler=2e-4),
    "The same, 0.002": Air(12, doppler=2e-3),
    "The same, 0.004": Air(12, doppler=4e-3),
    "A neighbour 40 dB up, 1.5 symbol rates away": Air(2, 3, sps=16, neighbours=((1.5, 100),)),
    "17 neighbours 20 dB up, in 52 symbol rates": Air(2, 8, sps=52, neighbours=_CROWD),
    "Bursts 30 dB up, 10% of the time": Air(2, bursts=0.1),
    "The same, 40% of the time": Air(2, bursts=0.5),
    "Impulses 50 dB up, one in 100 symbols": Air(2, impulses=0.01),
    "Up to 300 symbols lost, once in 20,000": Air(2, losses=5e-5),
    "The same, once in 5,000": Air(2, losses=2e-4),
}


def share_kept(air: Air, modulation: str, symbols: int, seed: int) -> float:
    """Of the capacity at the same Es/N0, of white noise or else of known Rayleigh fading."""
    if modulation == frames.COMPLEX:
        return _share_kept_of_analog(air, symbols, seed)
    mapping = "bpsk" if modulation == "gmsk" else modulation
    values = frames.values_carried(symbols, mapping)
    snr = air.snr - 10 * np.log10(frames.BITS_A_SYMBOL[mapping])
    capacity = information("rayleigh" if air.doppler else "awgn", snr)[0]
    if modulation == "gmsk":
        return bits_carried("gmsk", air, 0.5, 0.5, seed, values) / capacity
    sent = 2.0 * np.random.default_rng(seed).integers(0, 2, values) - 1
    return carried(sent, llrs_through(air, sent, modulation, seed)) / capacity


def _share_kept_of_analog(air: Air, symbols: int, seed: int) -> float:
    sent = noise(
        frames.values_carried(symbols, frames.COMPLEX) // 2, np.random.default_rng([seed, 1])
    )
    fades = -np.log((np.arange(400) + 0.5) / 400) if air.doppler else 1
    capacity = np.mean(np.log2(1 + fades * 10 ** (air.snr / 10))) / 2
    return carried_by_gaussians(to_values(sent), soft_through(air, sent, seed=seed)) / capacity


def _cell(air: Air, modulation: str) -> str:
    with ThreadPoolExecutor(2) as pool:
        shares = pool.map(lambda seed: share_kept(air, modulation, _SYMBOLS, seed), range(_TRIALS))
        return "{} ± {}".format(*map(round, mean_and_error(100 * np.array(list(shares)))))


if __name__ == "__main__":
    rows = ([name, *(_cell(air, m) for m in _COLUMNS)] for name, air in SCENES.items())
    print(table("Per cent of the information kept", ["", *_COLUMNS], rows))

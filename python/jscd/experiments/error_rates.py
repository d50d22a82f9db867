"""Bit and packet error rates at rate 1/2 in white noise, beside theory.

python -m jscd.experiments.error_rates OUT.png
"""

import itertools
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from jscd.arrays import to_symbols
from jscd.channels import Channel, information
from jscd.cores import on_all_cores
from jscd.experiments.figures import Curve, Panel, save_plot
from jscd.experiments.packet_errors import Bench
from jscd.fec import crc, ldpc
from jscd.io.picture_files import SAMPLE, load_picture
from jscd.recovery.packets import DECODERS, Ladder

PACKET_BITS = 400 + crc.CRC_BITS
"""Of RCPC, and of the short LDPC block."""

_RATE, _LONG_BITS = 16, 8 * 1024 + crc.CRC_BITS
_MOST_BITS, _ENOUGH_LOSSES, _LEAST_LOSSES = 2_000_000, 60, 4
_FINE_SNRS = np.arange(-3.5, 3.5, 0.05)
# Of the code (133, 171), by distance: its error events, and their wrong bits.
_SPECTRUM = {10: (11, 36), 12: (38, 211), 14: (193, 1404), 16: (1331, 11633), 18: (7275, 77433)}

Errors = Callable[[float], Iterable[int]]
"""From an Es/N0 in dB to the wrong bits in one packet after another."""


def tail(x: float) -> float:
    """Q(x): the chance that a standard normal variable is over x."""
    return math.erfc(x / 2**0.5) / 2


def union_bound(snr: float) -> tuple[float, float]:
    """For Viterbi's decoder: the sums of c_d Q(sqrt(2 d Es/N0)) and of n a_d Q (Viterbi, 1971)."""
    chances = [tail(math.sqrt(2 * distance * 10 ** (snr / 10))) for distance in _SPECTRUM]
    events, bits = np.dot(chances, list(_SPECTRUM.values()))
    return bits, PACKET_BITS * events


def best_possible(snr: float, bits: int) -> float:
    """Of packets: Q((n C - k + log2(n) / 2) / sqrt(n V)) (Polyanskiy, Poor and Verdu, 2010)."""
    (capacity, dispersion), length = information("awgn", snr), 2 * bits
    return tail((length * capacity - bits + math.log2(length) / 2) / math.sqrt(length * dispersion))


def rcpc_errors(decoder: str, snr: float) -> Iterator[int]:
    """In packets of the built-in picture, since three of the decoders use what SPIHT leaves."""
    bench = Bench([load_picture(SAMPLE)], Ladder(decoder), PACKET_BITS - crc.CRC_BITS)
    return (errors for errors, _ in bench.outcomes("awgn", _RATE, snr))


def ldpc_errors(bits: int, snr: float) -> Iterator[int]:
    """In blocks of that many random bits, their CRC included."""
    rng, channel = np.random.default_rng(0), Channel(snr=snr, seed=1)
    while True:
        data = rng.integers(0, 256, (bits - crc.CRC_BITS) // 8, np.uint8)
        guess, _ = ldpc.guess_bytes(
            channel(to_symbols(ldpc.encode_bytes(data, 2 * bits))), data.size
        )
        yield int(np.unpackbits(guess ^ data).sum())


def rates(errors: Iterable[int], bits: int, most_bits: int = _MOST_BITS) -> np.ndarray:
    """The bit error rate and the packet error rate, each with its standard error."""
    counts, losses = [], 0
    for count in itertools.islice(errors, most_bits // bits):
        counts.append(count)
        if (losses := losses + bool(count)) == _ENOUGH_LOSSES:
            break
    shares = np.array([np.divide(counts, bits), np.not_equal(counts, 0)])
    return np.array([shares.mean(axis=1), shares.std(axis=1) / len(counts) ** 0.5]).T


def _curves(label: str, errors: Errors, bits: int, step: float) -> list[Curve]:
    snrs, measured = [], []
    for snr in itertools.count(-3.0, step):
        if (point := rates(errors(snr), bits))[1, 0] * (_MOST_BITS // bits) < _LEAST_LOSSES:
            break
        snrs.append(snr)
        measured.append(point)
    return [Curve(label, snrs, *each) for each in np.transpose(measured, (1, 2, 0))]


def main(path: str) -> None:
    """Measures each code until its errors are too rare to count."""
    codes = [(f"RCPC, {name}", partial(rcpc_errors, name), PACKET_BITS, 0.5) for name in DECODERS]
    for bits, step in (PACKET_BITS, 0.4), (_LONG_BITS, 0.15):
        codes.append((f"LDPC, {bits} bits", partial(ldpc_errors, bits), bits, step))
    curves = on_all_cores(lambda code: _curves(*code), codes)
    of_bits, of_packets = map(list, zip(*curves, strict=True))

    labels: list[str] = []

    def theory(label: str, rate: Callable[[float], float]) -> Curve:
        labels.append(label)
        return Curve(label, _FINE_SNRS.tolist(), list(map(rate, _FINE_SNRS)))

    of_bits.append(theory("Union bound", lambda snr: union_bound(snr)[0]))
    of_bits.append(theory("No code", lambda snr: tail(math.sqrt(2 * 10 ** (snr / 10)))))
    of_packets.append(theory("Union bound", lambda snr: union_bound(snr)[1]))
    for bits in PACKET_BITS, _LONG_BITS:
        of_packets.append(theory(f"Best possible, {bits} bits", partial(best_possible, bits=bits)))
    shown = ("Bits", of_bits, 1e-6), ("Packets", of_packets, 1e-4)
    save_plot(
        path,
        [
            Panel(title, curves, least=least, measure="Error rate", is_log=True, theory=labels)
            for title, curves, least in shown
        ],
    )


if __name__ == "__main__":
    main(sys.argv[1])

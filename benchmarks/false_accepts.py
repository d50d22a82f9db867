"""How often the joint decoder lets a wrong packet through, and whether it then claims no loss."""

import sys
from collections import Counter

import numpy as np

import jscd
from jscd.experiments.packet_errors import Bench
from jscd.experiments.trials import channel_for
from jscd.recovery.packets import Ladder


def among_lost_packets(losses: int) -> None:
    bench = Bench([jscd.load_picture(jscd.SAMPLE)], Ladder())
    point = bench.measure("awgn", 14, -3, 10**6, losses)
    share = point.false_accepts / point.lost
    error = (share * (1 - share) / point.lost) ** 0.5
    print(f"{point}: {share:.2%} ± {error:.2%} of the lost")


def among_pictures(draws: int) -> None:
    picture = jscd.load_picture(jscd.SAMPLE, 256)
    symbols = jscd.encode(picture, "spiht", protection="paper", packet_bits=200)
    whole, outcomes = jscd.decode(symbols).picture, Counter[str]()
    for trial in range(draws):
        try:
            received = jscd.decode(channel_for(picture, "rayleigh", 1, 0, trial)(symbols))
        except jscd.NoPictureError:
            continue
        if not received.status["packets_lost"]:
            truth = "right" if np.array_equal(received.picture, whole) else "wrong"
            outcomes[f"{truth} and {'final' if received.status['final'] else 'in doubt'}"] += 1
    print(f"Of {draws} draws, those that lost no packet: {dict(outcomes)}")


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    among_lost_packets(count)
    among_pictures(3 * count)

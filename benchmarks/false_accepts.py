"""How many of the packets that the joint decoder cannot recover are let through."""

import sys

import jscd
from jscd.experiments.packet_errors import Bench
from jscd.recovery.packets import Ladder


def main(losses: int) -> None:
    bench = Bench([jscd.load_picture(jscd.SAMPLE)], Ladder())
    point = bench.measure("awgn", 14, -3, 10**6, losses)
    share = point.false_accepts / point.lost
    error = (share * (1 - share) / point.lost) ** 0.5
    print(f"{point}: {share:.2%} ± {error:.2%} of the lost")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)

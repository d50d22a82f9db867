"""Measure how often the joint decoder loses a packet, and how often it accepts a wrong one."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from jscd.arrays import Picture, to_symbols
from jscd.channels import DESIGN_CHANNELS, Channel, information
from jscd.cores import usable_cores
from jscd.fec import crc, rcpc
from jscd.pictures import Geometry
from jscd.recovery.packets import Ladder
from jscd.schemes.spiht_plan import TABLE_PACKET_BITS
from jscd.source import spiht

_PACKETS_A_PICTURE = 160
_MOST_PACKETS, _ENOUGH_LOSSES = 4000, 16


class Point(NamedTuple):
    """The counts at one rate of 8/`rate` and one Es/N0 in dB."""

    channel: str
    rate: int
    snr: float
    packets: int
    lost: int
    false_accepts: int
    """Wrong packets that passed; they count among the lost too."""


class Bench:
    """Sends pictures' packets, each judged as if all before it had arrived."""

    def __init__(
        self, pictures: Sequence[Picture], ladder: Ladder, packet_bits: int = TABLE_PACKET_BITS
    ) -> None:
        self._ladder = ladder
        self._streams = []
        for picture in pictures:
            stream = spiht.encode(picture, _PACKETS_A_PICTURE * packet_bits)
            self._streams.append(
                (Geometry.of(picture), stream.planes, crc.packetise(stream.data, packet_bits))
            )

    def measure(
        self, channel: str, rate: int, snr: float, most_packets: int, enough_losses: int
    ) -> Point:
        """Sends packets until there have been `most_packets`, or `enough_losses`."""
        packets = lost = false_accepts = 0
        for errors, accepted in self.outcomes(channel, rate, snr):
            right = not errors
            packets += 1
            lost += not right
            false_accepts += accepted and not right
            if packets == most_packets or lost == enough_losses:
                break
        return Point(channel, rate, snr, packets, lost, false_accepts)

    def outcomes(self, kind: str, rate: int, snr: float) -> Iterator[tuple[int, bool]]:
        """Without end: each packet's wrong bits, and whether it was accepted."""
        seed = [rate, round(100 * (snr + 30))]
        channel = Channel(kind, snr, seed=seed)
        order = np.random.default_rng(seed).permutation(len(self._streams))
        for index in itertools.cycle(order):
            geometry, planes, sent = self._streams[index]
            rows = channel(to_symbols(rcpc.encode(sent, rate)).ravel()).reshape(len(sent), -1)
            parser, bits = spiht.parser(geometry, planes), sent.shape[1]
            guesses = self._ladder.first_pass(rows, bits, rate)
            for packet, row, guess, accepted in zip(
                sent, rows, guesses, crc.passes(guesses), strict=True
            ):
                if not accepted and (rescue := self._ladder.rescue(row, bits, rate, parser)):
                    guess, accepted = rescue.packet, True
                yield np.count_nonzero(guess != packet), bool(accepted)
                parser.feed(packet[: -crc.CRC_BITS])


def measure_table(
    pictures: Sequence[Picture],
    ladder: Ladder,
    scale: float = 1.0,
    progress: Callable[[Iterable], Iterable] = iter,
) -> list[Point]:
    """Walks each rate's waterfall upwards from near capacity until losses are too rare to count."""
    waterfall = functools.partial(_waterfall, Bench(pictures, ladder), round(_MOST_PACKETS * scale))
    with ThreadPoolExecutor(usable_cores()) as pool:
        jobs = [
            pool.submit(waterfall, *job) for job in itertools.product(DESIGN_CHANNELS, rcpc.RATES)
        ]
        return [point for job in progress(jobs) for point in job.result()]


def _waterfall(bench: Bench, most_packets: int, channel: str, rate: int) -> list[Point]:
    snr = next(
        s for s in np.arange(-10, 20, 0.25).tolist() if information(channel, s)[0] > 7.8 / rate
    )
    step = 0.4 if channel == "awgn" else 0.4 + 0.8 * (9 / rate) ** 3
    points: list[Point] = []
    while len(points) < 2 or points[-1].lost > _ENOUGH_LOSSES / 2:
        points.append(bench.measure(channel, rate, round(snr, 2), most_packets, _ENOUGH_LOSSES))
        snr += step
    return points

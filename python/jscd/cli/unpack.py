"""`jscd unpack`: packets to pictures."""

import argparse
from contextlib import closing

from jscd.cli import front, options
from jscd.io.terminals import BAUD
from jscd.link import unpacker
from jscd.station.packet_receiving import PacketReceiving


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="packets or logs: files, folders, a serial port, tcp://HOST:PORT, or - for a pipe",
    )
    options.add_mode(parser, packets=True)
    front.add_folder(parser)
    options.add_options(parser, [*unpacker.USAGE.options, BAUD])


def run(args: argparse.Namespace) -> None:
    """Reads the files, and saves their pictures."""
    with (
        front.receiving(args.json) as ours,
        closing(PacketReceiving(args.output, options.given(args), ours)) as station,
    ):
        station.hear(args.files)

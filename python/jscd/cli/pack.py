"""`jscd pack`: pictures to packets."""

import argparse

from jscd.cli import front, options
from jscd.link import packer
from jscd.station.packet_sending import OPTIONS, PacketSending


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    options.add_mode(parser, packets=True)
    front.add_pictures(parser)
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="a file, a serial port, tcp://HOST:PORT, or - for a pipe",
    )
    options.add_options(parser.add_argument_group("packets"), [*OPTIONS, *packer.USAGE.options])


def run(args: argparse.Namespace) -> None:
    """Writes each picture's packets."""
    with front.sending(args.output, args.json) as ours:
        PacketSending(args.images, options.given(args), *ours).send(args.output)

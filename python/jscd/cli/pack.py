"""`jscd pack`: pictures to packets."""

import argparse

from jscd.cli import front, options
from jscd.io import signals
from jscd.link import packer
from jscd.station.packet_sending import KISS, PacketSending


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    front.add_pictures(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the packets, or - for a pipe"
    )
    options.add_options(parser.add_argument_group("packets"), [KISS, *packer.USAGE.options])


def run(args: argparse.Namespace) -> None:
    """Writes each picture's packets."""
    on_sent = front.printing_to(args.output, args.json)
    with signals.catching() as signalled:
        PacketSending(args.images, options.given(args), signalled, on_sent).send(args.output)

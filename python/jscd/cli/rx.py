"""`jscd rx`: recordings, a radio or a sound card to pictures."""

import argparse
from contextlib import closing

from jscd.cli import front, options
from jscd.station.sample_receiving import SampleReceiving


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "recordings",
        nargs="*",
        metavar="FILE",
        help="recordings, whose passes are combined, or - for a pipe",
    )
    options.add_mode(parser, packets=False)
    front.add_folder(parser)
    front.add_air_options(parser, sending=False)
    options.add_receiver_options(parser)


def run(args: argparse.Namespace) -> None:
    """Listens to the input, and saves its pictures."""
    with (
        front.receiving(args.json) as ours,
        closing(SampleReceiving(args.output, options.given(args), ours)) as station,
    ):
        station.hear(args.recordings)

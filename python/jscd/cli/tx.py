"""`jscd tx`: pictures to a recording, a radio or a sound card."""

import argparse

from jscd.cli import front, options
from jscd.station import keying
from jscd.station.identifying import MORSE
from jscd.station.sample_sending import SampleSending


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    options.add_mode(parser, packets=False)
    front.add_pictures(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="a recording, or - for a pipe")
    options.add_options(parser, [MORSE, *keying.OPTIONS])
    front.add_air_options(parser, sending=True)
    options.add_sender_options(parser)


def run(args: argparse.Namespace) -> None:
    """Sends the pictures."""
    with front.sending(args.output or args.device or args.sound_card, args.json) as ours:
        sending = SampleSending(args.images, options.given(args), *ours)
        sending.send(args.output)

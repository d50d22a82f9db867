"""`jscd rx`: recordings, a radio or a sound card to pictures."""

import argparse

from jscd import checks
from jscd.cli import air, options, saving
from jscd.cli.listening import Session
from jscd.errors import InputError
from jscd.io import signals


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "recordings",
        nargs="*",
        metavar="FILE",
        help="recordings, whose passes are combined, or - for a pipe",
    )
    saving.add_folder(parser)
    parser.add_argument(
        "--offset",
        type=checks.quantity,
        metavar="HZ",
        help="where the signal is, from the centre (default: search the band)",
    )
    parser.add_argument(
        "--framed",
        choices=("soft", "bytes"),
        help="the files are what another modem heard of `tx --framed`: a float32 a symbol, or bits",
    )
    options.add_json_option(parser)
    air.add_air_options(parser, "automatic, if it has that")
    air.add_audio_options(
        parser,
        "hear the voice waveform (default: in sound files, unless --symbol-rate or --sps is given)",
    )
    options.add_receiver_options(parser)


def run(args: argparse.Namespace) -> None:
    """Listens to the input, and saves its pictures."""
    air.settle_ends(args, "recordings", bool(args.recordings))
    if args.offset is not None and args.freq is not None and not args.device:
        raise InputError("give either --offset or --freq for a recording")
    if args.framed and args.device:
        raise InputError("--framed takes what another modem has heard: give files, or - for a pipe")
    if args.sps or args.symbol_rate or args.device:
        air.rates_of(args)
    with signals.catching() as signalled, saving.into_folder(args) as saver:
        session = Session(args, saver, signalled)
        if args.device:
            session.hear_radio()
        elif args.sound_card is not None:
            session.hear_sound_card()
        else:
            session.hear_recordings()
    session.conclude()

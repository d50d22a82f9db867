"""`jscd simulate`: a picture through a simulated channel."""

import argparse
import dataclasses

from jscd import checks
from jscd.channels import Channel
from jscd.channels.models import BER, CHANNEL, SEED, SNR
from jscd.cli import options, report
from jscd.io import files, folders, picture_files
from jscd.io.picture_files import MAX_SIZE
from jscd.io.status import describe
from jscd.link import receiver, sender
from jscd.options import Usage, only, warn_of_unused
from jscd.schemes.registry import RECEIVER_OPTIONS, SCHEMES, SENDER_OPTIONS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "image",
        nargs="?",
        default=picture_files.SAMPLE,
        metavar="IMAGE",
        help="default: a built-in picture",
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT.png", help="the picture received"
    )
    options.add_json_option(parser)
    snr = dataclasses.replace(SNR, default=None, help="Es/N0 (default: the design SNR)")
    options.add_options(
        parser.add_argument_group("channel"), [CHANNEL, snr, BER, SEED], preset=True
    )
    options.add_sender_options(parser, ends=["sender", "receiver"])
    options.add_receiver_options(parser, with_limit=False)


def run(args: argparse.Namespace) -> None:
    """Runs the flowgraph, and saves what was received."""
    from jscd.flowgraphs.simulation import simulate

    settings, scheme = options.given(args), SCHEMES[args.scheme]
    if args.decoder:
        checks.choice(f"for the {args.scheme} scheme, decoder", args.decoder, scheme.decoders)
    picture_files.check_destination(args.output)
    trained = receiver.trained_files_in(settings)
    files.check_apart([args.output], [*folders.expand(args.image), *trained])
    # An option that both ends have may be meant for this scheme's receiver alone.
    ours = [
        o for o in SENDER_OPTIONS if o in scheme.sender_options or o not in scheme.receiver_options
    ]
    plan = only([*sender.OPTIONS, *ours], settings)
    usage, snr = sender.Sender(**plan).usage, args.design_snr if args.snr is None else args.snr
    (reception,) = simulate(
        args.image,
        # To an Image Transmitter, bpsk would name a Modulator that follows.
        sender={name: v for name, v in plan.items() if v != "bpsk"} | {"scheme": args.scheme},
        channel={"kind": args.channel, "snr": snr, "ber": args.ber, "seed": args.seed},
        receivers=[only([receiver.DECODER, *RECEIVER_OPTIONS], settings)],
        max_size=MAX_SIZE.of(settings),
    )
    decoder = receiver.usage_of(args.scheme, reception.status["decoder"])
    always = Usage("", [MAX_SIZE, *[sender.DESIGN_SNR] * (args.snr is None)])
    warn_of_unused(settings, usage, decoder, Channel(args.channel).usage, always)
    picture_files.save_picture(args.output, reception.picture)
    report.print_result(args.output, reception.status, describe(reception.status), args.json)

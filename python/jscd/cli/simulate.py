"""`jscd simulate`: a picture through a simulated channel."""

import argparse

from jscd import checks
from jscd.channels import CHANNELS
from jscd.cli import options, report, unused
from jscd.io import files, folders, picture_files
from jscd.io.status import describe
from jscd.schemes.registry import SCHEMES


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
    group = parser.add_argument_group("channel")
    group.add_argument("--channel", choices=CHANNELS, default="awgn", help="default: awgn")
    group.add_argument(
        "--snr", type=checks.quantity, metavar="DB", help="Es/N0 (default: the design SNR)"
    )
    group.add_argument(
        "--ber",
        type=checks.quantity,
        default=0.01,
        metavar="P",
        help="the chance of a flip on bsc or a loss on erasure (default: 0.01)",
    )
    group.add_argument(
        "--seed", type=checks.count, default=0, metavar="N", help="of the noise (default: 0)"
    )
    options.add_sender_options(parser, with_receiver=True)
    options.add_receiver_options(parser, with_sender=True)


def run(args: argparse.Namespace) -> None:
    """Runs the flowgraph, and saves what was received."""
    from jscd.flowgraphs.simulation import simulate

    if args.decoder:
        checks.choice(
            f"for the {args.scheme} scheme, decoder", args.decoder, SCHEMES[args.scheme].decoders
        )
    picture_files.check_destination(args.output)
    files.check_apart([args.output], [*folders.expand(args.image), *options.trained_files(args)])
    snr = args.design_snr if args.snr is None else args.snr
    sender = options.without_receiver_options(options.sender_settings(args), args.scheme)
    (reception,) = simulate(
        args.image,
        sender={"scheme": args.scheme, **sender},
        channel={"kind": args.channel, "snr": snr, "ber": args.ber, "seed": args.seed},
        receivers=[{"decoder": args.decoder, **options.receiver_settings(args)}],
        max_size=args.max_size,
    )
    unused.of_channels(args, [args.channel])
    unused.of_schemes(args, [args.scheme], [(args.scheme, reception.status["decoder"])])
    picture_files.save_picture(args.output, reception.picture)
    report.print_result(args.output, reception.status, describe(reception.status), args.json)

"""`jscd encode`: a picture to a file of symbols."""

import argparse

import numpy as np

from jscd import checks
from jscd.cli import options, report, unused
from jscd.errors import naming_input
from jscd.io import files
from jscd.io.picture_files import load_picture
from jscd.link.sender import Sender


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument("image", metavar="IMAGE")
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="TX.f32",
        help="little-endian float32 of +1 and -1, or complex64",
    )
    options.add_json_option(parser)
    options.add_sender_options(parser)


def run(args: argparse.Namespace) -> None:
    """Encodes the picture, and writes its symbols."""
    sender = Sender(args.scheme, **options.sender_settings(args))
    symbol_rate = checks.number("symbol-rate", args.symbol_rate, 1, 1e9)
    files.check_writable(args.output)
    files.check_apart([args.output], [args.image, *options.trained_files(args)])
    picture = load_picture(args.image, args.max_size)
    with naming_input(args.image):
        symbols = sender.encode(picture)
    unused.of_schemes(args, [args.scheme])
    report.warn_if_long(args.image, symbols.size, symbol_rate)
    files.write(args.output, symbols.view(np.float32).astype("<f4", copy=False).data)
    height, width = picture.shape[:2]
    status = {
        "width": width,
        "height": height,
        "symbols": symbols.size,
        "seconds": symbols.size / symbol_rate,
    }
    text = f"{width}x{height}, {args.scheme}, {report.air_time(symbols.size, symbol_rate)}"
    report.print_result(args.output, status, text, args.json)

"""`jscd encode`: a picture to a file of symbols."""

import argparse

import numpy as np

from jscd.cli import options, report, terminal
from jscd.errors import naming_input
from jscd.io import files
from jscd.io.picture_files import MAX_SIZE, load_picture
from jscd.io.status import air_time, warn_if_long
from jscd.link.receiver import trained_files_in
from jscd.link.sender import Sender
from jscd.options import Usage, warn_of_unused
from jscd.schemes.budget import SYMBOL_RATE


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
    settings = options.given(args)
    max_size, symbol_rate = settings.pop(MAX_SIZE.name, None), SYMBOL_RATE.of(settings)
    sender = Sender(**settings)
    files.check_writable(args.output)
    files.check_apart([args.output], [args.image, *trained_files_in(settings)])
    picture = load_picture(args.image, max_size)
    with naming_input(args.image), terminal.working(f"coding {args.image}"):
        symbols = sender.encode(picture)
    warn_of_unused(settings, sender.usage, Usage("", [SYMBOL_RATE]))
    warn_if_long(args.image, symbols.size, symbol_rate)
    files.write(args.output, symbols.view(np.float32).astype("<f4", copy=False).data)
    height, width = picture.shape[:2]
    status = {
        "width": width,
        "height": height,
        "symbols": symbols.size,
        "seconds": symbols.size / symbol_rate,
    }
    text = f"{width}x{height}, {args.scheme}, {air_time(symbols.size, symbol_rate)}"
    report.print_result(args.output, status, text, args.json)

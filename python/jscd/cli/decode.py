"""`jscd decode`: a file of soft symbols to a picture."""

import argparse

import numpy as np

from jscd import limits
from jscd.cli import options, report, terminal
from jscd.errors import naming_input
from jscd.io import files, picture_files
from jscd.io.status import describe
from jscd.link.receiver import Receiver, trained_files_in, usage_of
from jscd.options import warn_of_unused


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "llrs",
        metavar="RX.f32",
        help="little-endian float32 LLRs, positive for bit 1, or complex64 symbols",
    )
    parser.add_argument("-o", "--output", required=True, metavar="OUT.png", help="the picture")
    options.add_json_option(parser)
    options.add_receiver_options(parser)


def run(args: argparse.Namespace) -> None:
    """Decodes the file, and saves its picture."""
    receiver = Receiver(**(settings := options.given(args)))
    picture_files.check_destination(args.output)
    files.check_apart([args.output], [args.llrs, *trained_files_in(settings)])
    content = files.read(args.llrs, 4 * limits.MOST_SYMBOLS)
    with naming_input(args.llrs), terminal.working(f"decoding {args.llrs}"):
        reception = receiver.decode(np.frombuffer(content, "<f4", len(content) // 4))
    warn_of_unused(settings, usage_of(reception.status["scheme"], reception.status["decoder"]))
    picture_files.save_picture(args.output, reception.picture)
    report.print_result(args.output, reception.status, describe(reception.status), args.json)

import argparse

import numpy as np

from jscd import files, imagefile, limits
from jscd.cli import options, report
from jscd.errors import naming_input
from jscd.schemes.link import Receiver
from jscd.status import describe


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "llrs", metavar="RX.f32", help="little-endian float32 LLRs, positive for bit 1"
    )
    parser.add_argument("-o", "--output", required=True, metavar="OUT.png", help="the picture")
    options.add_json_option(parser)
    options.add_receiver_options(parser)


def run(args: argparse.Namespace) -> None:
    receiver = Receiver(args.decoder, **options.receiver_settings(args))
    imagefile.check_destination(args.output)
    content = files.read(args.llrs, 4 * limits.MOST_SYMBOLS)
    with naming_input(args.llrs):
        reception = receiver.decode(np.frombuffer(content, "<f4", len(content) // 4))
    imagefile.save_picture(args.output, reception.picture)
    report.print_result(args.output, reception.status, describe(reception.status), args.json)

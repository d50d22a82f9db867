"""`jscd pack`: pictures to packets."""

import argparse
from collections.abc import Callable, Iterator

from jscd.carriers.packets.packet import as_kiss
from jscd.cli import options, report, sending
from jscd.io import files, signals
from jscd.io.recordings import writing
from jscd.io.recordings.formats import PIPE
from jscd.link.packer import Packer
from jscd.schemes.options import MODEL
from jscd.schemes.sources import CODER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    sending.add_pictures(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the packets, or - for a pipe"
    )
    parser.add_argument("--kiss", action="store_true", help="put each in a KISS frame, for a TNC")
    options.add_json_option(parser)
    options.add_picture_options(parser)
    options.add_options(parser, [MODEL, CODER])
    options.add_packet_options(parser)


def run(args: argparse.Namespace) -> None:
    """Writes each picture's packets."""
    packer = Packer(
        args.callsign, model=args.model, coder=args.coder, **options.packet_settings(args)
    )
    pictures = sending.Pictures(args)
    if args.output != PIPE:
        files.check_writable(args.output)
    pictures.check_apart_from([args.output])
    pictures.refuse_unsendable(packer.check)
    with signals.catching() as signalled:
        packets = _packets(args, pictures, packer, signalled)
        sending.write_all(packets, args.output, writing.writing_bytes(args.output), signalled)


def _packets(
    args: argparse.Namespace,
    pictures: sending.Pictures,
    packer: Packer,
    signalled: Callable[[], bool],
) -> Iterator[bytes]:
    for packets, meta in pictures.coded(packer.pack, signalled):
        status = meta | {"packets": len(packets), "packet_bytes": len(packets[0])}
        text = "{name}, {width}x{height}, {packets} packets of {packet_bytes} bytes".format(
            **status
        )
        report.print_result(args.output, status, text, args.json)
        yield from map(as_kiss, packets) if args.kiss else packets

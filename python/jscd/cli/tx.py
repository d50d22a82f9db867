import argparse
import logging
from typing import Any

from jscd import blocks, imagefile
from jscd.cli import air, options, report
from jscd.errors import InputError, naming_input
from jscd.modem import frames

_RADIO_BUFFER_SAMPLES = 2**18


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("images", nargs="+", metavar="IMAGE", help="files or folders")
    parser.add_argument("-o", "--output", metavar="FILE", help="a recording, or - for a pipe")
    parser.add_argument(
        "--watch",
        action="store_true",
        help="send the folder's pictures as they appear, until stopped",
    )
    parser.add_argument(
        "--repeat",
        type=int,
        default=1,
        metavar="N",
        help="passes of each picture; 0 for ever (default: 1)",
    )
    parser.add_argument(
        "--modulation", choices=frames.MODULATIONS, default="bpsk", help="default: bpsk"
    )
    options.add_json_option(parser)
    air.add_air_options(parser, "its lowest")
    options.add_sender_options(parser)


def run(args: argparse.Namespace) -> None:
    from jscd.flowgraphs.sending import send

    if bool(args.output) == bool(args.device):
        raise InputError("give either -o FILE or --device ARGS")
    if args.watch and len(args.images) > 1:
        raise InputError("--watch takes one folder")
    rates = air.rates_of(args)
    source = blocks.image_source(
        args.images[0] if args.watch else args.images, args.repeat, args.max_size, args.watch
    )
    transmitter = blocks.image_transmitter(
        args.scheme, modulation=args.modulation, **options.sender_settings(args)
    )
    # A radio holds a burst back until its buffer is full.
    modulator = blocks.modulator(
        args.modulation, rates.sps, int(_RADIO_BUFFER_SAMPLES / rates.sps) if args.device else 0
    )
    if not args.watch:
        _refuse_unsendable(args, transmitter)
    errors: list[Exception] = []
    if args.device:
        sink = air.radio_of(args).sink()
    else:
        sink = blocks.recording_sink(args.output, args.format, rates.rate)
        sink.on_error = errors.append

    def on_sent(meta: dict[str, Any], bits: int) -> None:
        symbols = frames.air_symbols(bits, args.modulation)
        status = meta | {"symbols": symbols, "seconds": symbols / rates.symbol_rate}
        air_time = report.air_time(symbols, rates.symbol_rate)
        text = f"{meta['name']}, {meta['width']}x{meta['height']}, {air_time}"
        report.print_result(args.output or args.device, status, text, args.json)

    transmitter.on_sent = on_sent
    source.on_error = transmitter.on_error = lambda error: logging.warning("skipped: %s", error)
    send(source, transmitter, modulator, sink)
    for error in errors:
        raise error


def _refuse_unsendable(args: argparse.Namespace, transmitter: Any) -> None:
    """Before anything is on the air. Whether a picture fits depends on its shape alone."""
    shapes = set()
    for path in imagefile.expand(args.images):
        picture = imagefile.load_picture(path, args.max_size)
        if picture.shape not in shapes:
            shapes.add(picture.shape)
            with naming_input(path):
                transmitter.symbols_of(picture)

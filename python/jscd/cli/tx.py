import argparse
import itertools
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext

import numpy as np

from jscd import checks
from jscd.arrays import Samples
from jscd.cli import air, options, report, unused
from jscd.errors import InputError, naming_input
from jscd.io import files, folders, signals
from jscd.io.picture_files import load_picture
from jscd.io.playlist import Playlist
from jscd.io.radios.streams import PUSH_SAMPLES, RadioSink
from jscd.io.recordings import writing
from jscd.link.transmitter import Transmitter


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
        type=checks.count,
        default=1,
        metavar="N",
        help="passes of each picture; 0 for ever (default: 1)",
    )
    parser.add_argument(
        "--framed",
        action="store_true",
        help="write bytes with sync words for a binary modem of your own, the first bit highest",
    )
    options.add_json_option(parser)
    air.add_air_options(parser, "its lowest")
    options.add_sender_options(parser, on_the_air=True)


def run(args: argparse.Namespace) -> None:
    if bool(args.output) == bool(args.device):
        raise InputError("give either -o FILE or --device ARGS")
    if args.framed and args.device:
        raise InputError("--framed makes bytes for another modem: give -o FILE")
    playlist = Playlist(args.images, args.repeat, args.max_size, args.watch)
    (_to_radio if args.device else _to_recording)(args, playlist)


def _to_radio(args: argparse.Namespace, playlist: Playlist) -> None:
    with closing(RadioSink(air.radio_of(args))) as radio:
        rates = air.rates_of(args, radio.rate)
        transmitter = _transmitter(args, rates)
        with signals.catching() as signalled:
            for samples in _baseband(args, playlist, transmitter, rates, signalled):
                radio.write(samples, signalled)
            radio.drain(signalled)


def _to_recording(args: argparse.Namespace, playlist: Playlist) -> None:
    pictures = folders.pictures_in(args.images[0]) if args.watch else playlist.paths
    outputs = writing.check_destination(args.output, "cu8" if args.framed else args.format)
    files.check_apart(outputs, [*pictures, *options.trained_files(args)])
    rates = air.rates_of(args)
    transmitter = _transmitter(args, rates)
    with signals.catching() as signalled:
        stretches = _baseband(args, playlist, transmitter, rates, signalled)
        if (first := next(stretches, None)) is None:
            return
        waiting = signalled.cutting_short if writing.is_pipe(args.output) else nullcontext
        with waiting(), _writer(args, rates) as append:
            for samples in itertools.chain([first], stretches):
                append(samples)


@contextmanager
def _writer(args: argparse.Namespace, rates: air.Rates) -> Iterator[writing.Append]:
    if args.framed:
        with writing.writing_bytes(args.output) as write:
            yield lambda values: write(np.packbits(values.real > 0).tobytes())
    else:
        with writing.writing(args.output, args.format, rates.rate) as append:
            yield append


def _transmitter(args: argparse.Namespace, rates: air.Rates) -> Transmitter:
    framed = {"carrier": "sync", "symbol_rate": rates.symbol_rate}
    settings = options.sender_settings(args) | (
        framed if args.framed else air.carrier_settings(args, rates)
    )
    transmitter = Transmitter(args.scheme, **settings)
    _refuse_unsendable(args, transmitter)
    unused.of_schemes(args, [args.scheme])
    unused.of_radio(args)
    return transmitter


def _baseband(
    args: argparse.Namespace,
    playlist: Playlist,
    transmitter: Transmitter,
    rates: air.Rates,
    signalled: Callable[[], bool],
) -> Iterator[Samples]:
    """Every pass, reported as it starts. A signal ends it at once: a transmitter must obey."""
    # A radio holds a burst back until its buffer is full.
    gap = int(PUSH_SAMPLES / rates.sps) if args.device else 0
    lengths_sent = set()
    for picture, meta in playlist.play(_warn_of_skipping, signalled):
        try:
            with naming_input(meta["name"]):
                stream = transmitter.encode(picture)
        except InputError as error:
            playlist.drop()
            _warn_of_skipping(error)
            continue
        symbols = transmitter.carrier.air_symbols(stream.size)
        if symbols not in lengths_sent:
            report.warn_if_long(meta["name"], symbols, rates.symbol_rate)
        lengths_sent.add(symbols)
        status = meta | {"symbols": symbols, "seconds": symbols / rates.symbol_rate}
        air_time = report.air_time(symbols, rates.symbol_rate)
        text = f"{meta['name']}, {meta['width']}x{meta['height']}, {air_time}"
        report.print_result(args.output or args.device, status, text, args.json)
        yield from itertools.takewhile(
            lambda _: not signalled(), transmitter.carrier.send(stream, gap)
        )
    if not (lengths_sent or signalled()):
        raise InputError(f"{', '.join(args.images)}: no picture could be sent")


def _warn_of_skipping(error: Exception) -> None:
    logging.warning("skipped %s", error)


def _refuse_unsendable(args: argparse.Namespace, transmitter: Transmitter) -> None:
    """The files named, before anything is on the air. Only its shape decides if one fits."""
    shapes = set()
    for path in filter(os.path.isfile, args.images):
        picture = load_picture(path, args.max_size or None)
        if picture.shape not in shapes:
            shapes.add(picture.shape)
            with naming_input(path):
                transmitter.encode(picture)

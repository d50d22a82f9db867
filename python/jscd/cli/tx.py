import argparse
import itertools
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

import numpy as np

from jscd import checks
from jscd.cli import air, options, report, sending, unused
from jscd.cli.identifying import Identifier
from jscd.errors import InputError
from jscd.io import signals
from jscd.io.radios.streams import PUSH_SAMPLES, RadioSink
from jscd.io.recordings import writing
from jscd.link.transmitter import Transmitter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sending.add_pictures(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="a recording, or - for a pipe")
    parser.add_argument(
        "--morse",
        type=checks.quantity,
        metavar="MINUTES",
        help="also send --callsign in Morse: first, last, and at least this often",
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
    (_to_radio if args.device else _to_recording)(args, sending.Pictures(args))


def _to_radio(args: argparse.Namespace, pictures: sending.Pictures) -> None:
    with closing(RadioSink(air.radio_of(args))) as radio:
        rates = air.rates_of(args, radio.rate)
        passes = _Passes(args, pictures, rates)
        with signals.catching() as signalled:
            for samples in passes.samples(signalled):
                radio.write(samples, signalled)
            radio.drain(signalled)


def _to_recording(args: argparse.Namespace, pictures: sending.Pictures) -> None:
    pictures.check_apart_from(
        writing.check_destination(args.output, "cu8" if args.framed else args.format)
    )
    rates = air.rates_of(args)
    passes = _Passes(args, pictures, rates)
    with signals.catching() as signalled:
        sending.write_all(passes.samples(signalled), args.output, _writer(args, rates), signalled)


@contextmanager
def _writer(args: argparse.Namespace, rates: air.Rates) -> Iterator[writing.Append]:
    if args.framed:
        with writing.writing_bytes(args.output) as write:
            yield lambda values: write(np.packbits(values.real > 0).tobytes())
    else:
        with writing.writing(args.output, args.format, rates.rate) as append:
            yield append


class _Passes:
    """Checks all that it can before anything is sent."""

    def __init__(
        self, args: argparse.Namespace, pictures: sending.Pictures, rates: air.Rates
    ) -> None:
        self._args, self._pictures, self._rates = args, pictures, rates
        framed = {"carrier": "sync", "symbol_rate": rates.symbol_rate}
        settings = options.sender_settings(args) | (
            framed if args.framed else air.carrier_settings(args, rates)
        )
        self._transmitter = transmitter = Transmitter(args.scheme, **settings)
        self._identifier = Identifier(args, transmitter.carrier, transmitter.sender.budget.callsign)
        pictures.refuse_unsendable(transmitter.encode)
        unused.of_schemes(args, [args.scheme])
        unused.of_radio(args)

    def samples(self, signalled: Callable[[], bool]) -> Iterator[np.ndarray]:
        """A signal ends them at once: a transmitter must obey."""
        return itertools.takewhile(lambda _: not signalled(), self._all(signalled))

    def _all(self, signalled: Callable[[], bool]) -> Iterator[np.ndarray]:
        args, carrier, symbol_rate = self._args, self._transmitter.carrier, self._rates.symbol_rate
        # A radio holds a burst back until its buffer is full.
        gap, lengths_sent = int(PUSH_SAMPLES / self._rates.sps) if args.device else 0, set()
        for stream, meta in self._pictures.coded(self._transmitter.encode, signalled):
            symbols = carrier.air_symbols(stream.size)
            if symbols not in lengths_sent:
                report.warn_if_long(meta["name"], symbols, symbol_rate)
            lengths_sent.add(symbols)
            yield from self._identifier.before_pass((symbols + gap) / symbol_rate)
            status = meta | {"symbols": symbols, "seconds": symbols / symbol_rate}
            text = "{name}, {width}x{height}, ".format(**meta) + report.air_time(
                symbols, symbol_rate
            )
            report.print_result(args.output or args.device, status, text, args.json)
            yield from carrier.send(stream, gap)
        yield from self._identifier.at_end()

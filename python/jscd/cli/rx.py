import argparse
import contextlib
import functools
import itertools
import logging
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from jscd.arrays import Samples
from jscd.cli import air, options, report, terminal, unused
from jscd.errors import InputError, NoPictureError, naming_input
from jscd.io import signals
from jscd.io.gallery import Gallery
from jscd.io.recordings.reading import Recording
from jscd.io.status import describe
from jscd.link.receiver import Reception
from jscd.link.station import Station

_LIVE_UPDATES = 8
_SHOW_SECONDS = 0.2
_MOST_NAMED = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recordings",
        nargs="*",
        metavar="FILE",
        help="recordings, whose passes are combined, or - for a pipe",
    )
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="DIR",
        help="gets a PNG and a JSON for each picture",
    )
    options.add_json_option(parser)
    air.add_air_options(parser, "automatic, if it has that")
    options.add_receiver_options(parser)


def run(args: argparse.Namespace) -> None:
    if bool(args.recordings) == bool(args.device):
        raise InputError("give either recordings or --device ARGS")
    air.rates_of(args)
    folder_is_new = not os.path.exists(args.output)
    try:
        with signals.catching() as signalled:
            session = _Session(args, signalled)
            if args.device:
                session.hear_radio()
            else:
                session.hear_recordings()
    finally:
        terminal.show("")
        if folder_is_new:
            with contextlib.suppress(OSError):
                os.rmdir(args.output)  # only an empty one goes
    session.conclude()


class _Session:
    """One station, which hears one input after another and adds up the passes that they share."""

    def __init__(self, args: argparse.Namespace, signalled: Callable[[], bool]) -> None:
        self._args, self._signalled = args, signalled
        self._losses: deque[Exception] = deque(maxlen=16)
        self._station = Station(
            args.decoder, on_error=self._losses.append, **options.receiver_settings(args)
        )
        self._gallery = Gallery(args.output)
        self._decoded: set[tuple[str, str]] = set()
        self._hint: Callable[[], str] | None = None

    def hear_radio(self) -> None:
        from jscd.flowgraphs import soapy

        self._hint = lambda: "no frame was found; check --freq, --gain and --symbol-rate"
        rates = air.rates_of(self._args)
        self._station.tune(**air.carrier_settings(self._args, rates))
        with contextlib.closing(soapy.record(air.radio_of(self._args).source())) as stretches:
            self._hear(stretches, rates, live=True)

    def hear_recordings(self) -> None:
        """Each is open only while it is heard. A bad one among several is a warning."""
        paths, read = self._args.recordings, 0
        for path in itertools.takewhile(lambda _: not self._signalled(), paths):
            try:
                self._hear_recording(path)
                read += 1
            except _BadRecording as bad:
                if len(paths) == 1:
                    raise InputError(*bad.args) from None
                logging.warning("skipped %s", bad)
        if not (read or self._decoded or self._signalled()):
            raise InputError(f"none of the {len(paths)} recordings could be read")

    def conclude(self) -> None:
        """Says what was skipped, or why there was no picture."""
        args = self._args
        unused.of_radio(args)
        if self._decoded:
            unused.of_schemes(args, decoded=self._decoded)
            for cause in {str(e) for e in self._losses if not isinstance(e, NoPictureError)}:
                logging.warning("a picture was skipped: %s", cause)
            return
        several = len(args.recordings) > _MOST_NAMED
        names = f"{len(args.recordings)} recordings" if several else ", ".join(args.recordings)
        with naming_input(args.device or names):
            if self._losses:
                raise self._losses[-1]
            raise NoPictureError(self._hint() if self._hint else "no frame was found")

    def _hear_recording(self, path: str) -> None:
        with _blaming_the_recording():
            recording = Recording(path, self._args.format)
        with contextlib.closing(recording):
            rates = air.rates_of(self._args, recording.rate)
            with _blaming_the_recording(), naming_input(path):
                self._station.tune(**air.carrier_settings(self._args, rates))
            self._hint = self._hint or functools.partial(self._station.carrier.hint, recording)
            self._hear(_read(recording), rates, live=not recording.is_file)

    def _hear(self, stretches: Iterable[Samples], rates: air.Rates, live: bool) -> None:
        """`live` pictures are saved as they sharpen."""
        station, shown = self._station, 0.0
        station.collector.updates = _LIVE_UPDATES if live else 1
        try:
            for samples in stretches:
                self._save(station.feed(samples))
                if self._signalled():
                    break
                if time.monotonic() > shown + _SHOW_SECONDS:
                    shown = time.monotonic()
                    terminal.show(_in_words(station.listener.status(), rates))
        except _BadRecording:
            self._save(station.finish())
            raise
        self._save(station.finish())

    def _save(self, receptions: list[Reception]) -> None:
        for reception in receptions:
            status = reception.status
            path = self._gallery.save(reception.picture, status)
            self._decoded.add((status["scheme"], status["decoder"]))
            terminal.show("")
            report.print_result(path, status, describe(status), self._args.json)


class _BadRecording(Exception):
    """A fault of one input, after which the others can go on."""


@contextlib.contextmanager
def _blaming_the_recording() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _BadRecording(*error.args) from None


def _read(recording: Recording) -> Iterator[Samples]:
    with _blaming_the_recording():
        yield from recording


def _in_words(status: dict[str, Any], rates: air.Rates) -> str:
    if not status:
        return "listening"
    return (
        f"Es/N0 {status['snr']:.1f} dB, "
        f"offset {status['carrier_offset'] * rates.symbol_rate:+.0f} Hz, "
        f"clock {status['clock_ppm']:+d} ppm, pass {status['position']:.0%}"
    )

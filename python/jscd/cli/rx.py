import argparse
import contextlib
import logging
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jscd import blocks
from jscd.cli import air, options, report
from jscd.errors import InputError, NoPictureError, naming_input
from jscd.modem.diagnosis import hint
from jscd.schemes.link import Receiver
from jscd.status import describe

if TYPE_CHECKING:
    from jscd.flowgraphs.receiving import Station

_CLEAR_LINE = "\r\033[K"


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
    from jscd.flowgraphs.receiving import Station

    if bool(args.recordings) == bool(args.device):
        raise InputError("give either recordings or --device ARGS")
    settings = {"decoder": args.decoder, **options.receiver_settings(args)}
    Receiver(**settings)
    if args.device:
        sources = [(air.radio_of(args).source(), air.rates_of(args), True)]
    else:
        played = [blocks.recording_source(path, args.format) for path in args.recordings]
        sources = [
            (s, air.rates_of(args, s.recording.rate), not s.recording.is_file) for s in played
        ]
    folder_is_new = not os.path.exists(args.output)
    console = _Console(args.json)
    station = Station(args.output, settings, console.on_saved, console.on_signal)
    for source, rates, live in sources:
        console.symbol_rate = rates.symbol_rate
        station.listen(source, rates.sps, live)
        if station.cut_short or station.file_error:
            break
    console.clear()
    if folder_is_new:
        with contextlib.suppress(OSError):
            os.rmdir(args.output)  # only an empty one goes
    if station.file_error:
        raise station.file_error
    if console.saved:
        for cause in {str(e) for e in station.decoding_errors if not isinstance(e, NoPictureError)}:
            logging.warning("a picture was skipped: %s", cause)
        return
    with naming_input(args.device or ", ".join(args.recordings)):
        raise _why_no_picture(station, sources[0][0], sources[0][1].sps)


def _why_no_picture(station: "Station", source: Any, sps: float) -> Exception:
    if station.decoding_errors:
        return station.decoding_errors[-1]
    if isinstance(source, blocks.recording_source):
        return NoPictureError(
            f"no frame was found at {sps:.5g} samples a symbol; {hint(source.recording, sps)}"
        )
    return NoPictureError("no frame was found; check --freq, --gain and --symbol-rate")


class _Console:
    def __init__(self, as_json: bool) -> None:
        self.saved = False
        self.symbol_rate = 1.0
        self._as_json, self._terminal = as_json, sys.stderr.isatty()

    def clear(self) -> None:
        if self._terminal:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)

    def on_saved(self, path: Path, status: dict[str, Any]) -> None:
        self.saved = True
        self.clear()
        report.print_result(path, status, describe(status), self._as_json)

    def on_signal(self, status: dict[str, Any]) -> None:
        text = "listening"
        if status:
            offset = status["carrier_offset"] * self.symbol_rate
            text = (
                f"Es/N0 {status['snr']:.1f} dB, offset {offset:+.0f} Hz, "
                f"clock {status['clock_ppm']:+d} ppm, pass {status['position']:.0%}"
            )
        if self._terminal:
            print(_CLEAR_LINE + text, end="", file=sys.stderr, flush=True)

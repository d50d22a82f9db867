"""What the verbs that run a station share: their arguments, and the lines that they print."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jscd.carriers.registry import CARRIERS
from jscd.cli import options, report, terminal
from jscd.io import playlist, signals
from jscd.io.gallery import NAMES
from jscd.io.radios import radio
from jscd.io.recordings.formats import FORMAT
from jscd.io.signals import Signals
from jscd.io.status import describe
from jscd.io.terminals import BAUD
from jscd.station import tuning
from jscd.station.receiving import Front
from jscd.station.sending import OnSent


def add_pictures(parser: argparse.ArgumentParser) -> None:
    """Adds the pictures to send, and how to go through them."""
    parser.add_argument("images", nargs="+", metavar="IMAGE", help="files or folders")
    options.add_options(parser, playlist.OPTIONS, preset=True)
    options.add_json_option(parser)


def add_folder(parser: argparse.ArgumentParser) -> None:
    """Adds the folder for the pictures received."""
    parser.add_argument(
        "-o",
        "--output",
        default="received",
        metavar="DIR",
        help="gets a PNG and a JSON for each picture (default: %(default)s)",
    )
    options.add_options(parser, [NAMES])
    options.add_json_option(parser)


def add_air_options(parser: argparse.ArgumentParser, sending: bool) -> None:
    """Adds the flags of every carrier, and of the places for their samples."""
    framed = tuning.FRAMED_OUTPUT if sending else tuning.FRAMED_INPUT
    options.add_options(parser.add_argument_group("radio"), radio.USAGE.options, preset=True)
    group = parser.add_argument_group("waveform and samples")
    options.add_options(group, [framed, *tuning.USAGE.options, FORMAT, BAUD])
    for kind in CARRIERS.values():
        options.add_options(group, kind.options_for(sending))


@contextmanager
def sending(output: str, as_json: bool) -> Iterator[tuple[Signals, OnSent, Callable[[str], None]]]:
    """Prints a line for each picture that is sent, and stops the station at Ctrl-C or SIGTERM."""

    def on_sent(status: dict[str, Any], length: str) -> None:
        text = "{name}, {width}x{height}, ".format(**status) + length
        report.print_result(output, status, text, as_json)

    with signals.catching() as signalled, terminal.working():
        yield signalled, on_sent, terminal.show


@contextmanager
def receiving(as_json: bool) -> Iterator[Front]:
    """Prints a line for each picture received, and stops the station at Ctrl-C or SIGTERM."""

    def on_saved(path: Path, status: dict[str, Any]) -> None:
        text = describe(status) + "; not saved, since the file is as good" * (not status["saved"])
        report.print_result(path, status, text, as_json)

    with signals.catching() as signalled, terminal.working():
        yield Front(signalled, on_saved, terminal.show)

"""`jscd unpack`: packets to pictures."""

import argparse
import logging
from collections import deque
from contextlib import closing
from typing import Any

from jscd.cli import options, saving, terminal
from jscd.errors import InputError, NoPictureError, naming_input
from jscd.io import signals
from jscd.io.recordings.symbols import bytes_of
from jscd.link.unpacker import Unpacker
from jscd.schemes.options import MODEL
from jscd.schemes.sources import ENHANCE

_MOST_NAMED = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="packets, plain or in KISS, or - for a pipe"
    )
    saving.add_folder(parser)
    options.add_json_option(parser)
    options.add_max_pixels(parser)
    options.add_options(parser, [MODEL, ENHANCE])


def run(args: argparse.Namespace) -> None:
    """Reads the files, and saves their pictures."""
    losses: deque[Exception] = deque(maxlen=_MOST_NAMED)
    unpacker = Unpacker(args.model, args.max_pixels, losses.append, args.enhance)
    with signals.catching() as signalled, saving.into_folder(args) as saver:
        faults = [
            fault for path in args.files if (fault := _read(path, unpacker, saver, signalled))
        ]
    if len(faults) == len(args.files) and not saver.decoded:
        several = InputError(f"none of the {len(faults)} files could be read")
        raise faults[0] if len(faults) == 1 else several
    for fault in faults:
        logging.warning("skipped %s", fault)
    short = [_in_words(status) for status in unpacker.waiting() if not status["has_picture"]]
    if not saver.decoded:
        with naming_input(", ".join(args.files[:_MOST_NAMED])):
            raise (
                losses[-1]
                if losses
                else NoPictureError(short[-1] if short else "no packet was found")
            )
    for cause in *dict.fromkeys(map(str, losses)), *short[-_MOST_NAMED:]:
        logging.warning("a picture was skipped: %s", cause)


def _read(
    path: str, unpacker: Unpacker, saver: saving.Saver, signalled: signals.Signals
) -> InputError | None:
    """Returns the file's fault, if it has one."""
    with closing(bytes_of(path)) as chunks:
        while not signalled():
            chunk = None
            try:
                with signalled.cutting_short():  # a named pipe may never open
                    chunk = next(chunks, None)
            except InputError as fault:
                return fault
            if chunk is None:
                break
            for reception in unpacker.feed(chunk):
                saver.save(reception.picture, reception.status)
            if chunk and (waiting := unpacker.waiting()):
                terminal.show(_in_words(waiting[-1]))
    return None


def _in_words(status: dict[str, Any]) -> str:
    sender = f" from {status['callsign']}" if "callsign" in status else ""
    step = "the next step" if status["has_picture"] else "a first picture"
    return f"{status['packets_heard']} packets{sender}, and {step} needs {status['packets_wanted']}"

"""`jscd sweep`: quality against the channel, by Monte Carlo."""

import argparse
import importlib
import itertools
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from jscd.arrays import Picture
from jscd.channels import CHANNELS, DESIGN_CHANNELS, Channel
from jscd.channels.models import SEED
from jscd.cli import options
from jscd.cli.report import progress_bar
from jscd.errors import InputError, LinkError
from jscd.experiments import figures, points
from jscd.experiments.figures import is_plot
from jscd.experiments.jobs import PACKETS, Job
from jscd.experiments.own_parts import blaming
from jscd.experiments.points import SYMBOLS_PER_SAMPLE
from jscd.experiments.sweep import BERS, COLUMNS, JOBS, SNRS, TRIALS, Row, sweep
from jscd.io import files, folders, picture_files
from jscd.io.picture_files import MAX_SIZE
from jscd.link import packer, receiver, sender, unpacker
from jscd.link.sender import Sender
from jscd.options import Option, Usage, switch, warn_of_unused
from jscd.schemes.registry import DEFAULT_SCHEME
from jscd.text import printable

_SCHEMES = Option(
    "scheme",
    str,
    DEFAULT_SCHEME,
    "LIST",
    "of schemes, packets, baselines such as jpeg2000, and MODULE:OBJECT",
)
_DECODERS = Option("decoder", str, "", "LIST", "each scheme takes those it has (default: its best)")
_CHANNELS = Option(
    "channel",
    str,
    "awgn",
    "LIST",
    f"of {', '.join(CHANNELS)}, and MODULE:FUNCTION; packets take erasure",
)
_SNRS = Option("snr", str, SNRS, "DB", "Es/N0: a list, or FROM:TO:STEP")
_BERS = Option("ber", str, BERS, "P", "the same, for bsc and erasure")
_MATCHED = switch("matched", "plan each point for its own SNR and channel")
_SCHEDULER = Option("scheduler", str, None, "ADDRESS", "run on this Dask cluster instead")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "pictures",
        nargs="*",
        metavar="IMAGE",
        help="files or folders (default: a built-in picture)",
    )
    parser.add_argument(
        "-o",
        "--output",
        default="sweep.csv",
        metavar="OUT.csv",
        help="the plot and the journal of trials go beside it (default: sweep.csv)",
    )
    own = _SCHEMES, _DECODERS, _CHANNELS, _SNRS, _BERS, _MATCHED, TRIALS, SEED, JOBS, _SCHEDULER
    options.add_options(parser, [*own, SYMBOLS_PER_SAMPLE], preset=True)
    options.add_sender_options(parser, ends=["sender", "receiver"])
    options.add_receiver_options(parser, with_limit=False)
    options.add_options(parser.add_argument_group("packets"), packer.OPTIONS)


def run(args: argparse.Namespace) -> None:
    """Runs the trials that the journal lacks, and writes the table and the plot."""
    table, given = Path(args.output), options.given(args)
    if table.suffix.lower() in (".png", ".journal"):
        raise InputError(f"{table}: the output is the table, so name it .csv")
    files.check_writable(table)
    plot, journal = _plot_beside(table, args.pictures), table.with_suffix(".journal")
    files.check_apart(
        [table, journal], [*folders.expand(args.pictures), *receiver.trained_files_in(given)]
    )
    settings = {
        name: value for name, value in given.items() if name not in ("scheme", MAX_SIZE.name)
    }
    if _CHANNELS.name in settings:
        settings[_CHANNELS.name] = _parts_named(args.channel)
    try:
        rows = sweep(
            _pictures_of(args, plot),
            _parts_named(args.scheme),
            journal=journal,
            processes=True,
            progress=progress_bar,
            on_start=lambda wanted: warn_of_unused(given, *_usages(args, wanted)),
            **settings,
        )
    except LinkError as error:
        if error.rows:
            _write(error.rows, table, plot)
        raise
    _write(rows, table, plot)


def _write(rows: Sequence[Row], table: Path, plot: Path) -> None:
    files.write_csv(table, COLUMNS, (row.values() for row in rows))
    if plot.stem != table.stem:
        logging.warning("%s.png is another picture, so the plot goes to %s", table.stem, plot)
    figures.plot(rows, plot)
    print(printable(table), printable(plot), sep="\n")


def _parts_named(text: str) -> dict[str, Any]:
    """MODULE:OBJECT is imported, from the present folder too. A class is made with no arguments."""
    parts: dict[str, Any] = {}
    for each in points.listed(text):
        module, is_own, name = each.rpartition(":")
        if not is_own:
            parts[each] = each
            continue
        folder, module = os.path.split(module.removesuffix(".py"))
        sys.path.insert(0, os.path.abspath(folder))
        with blaming(each):
            found = getattr(importlib.import_module(module), name)
            parts[each if name in parts else name] = found() if isinstance(found, type) else found
    return parts


def _plot_beside(table: Path, inputs: Sequence[str]) -> Path:
    """Nobody named this file, so it may take the place only of an earlier plot."""
    usual = plot = table.with_suffix(".png")
    for number in itertools.count(2):
        if not plot.exists() or (is_plot(plot) and not files.is_among(plot, inputs)):
            break
        plot = usual.with_stem(f"{usual.stem}-{number}")
    return plot


def _pictures_of(args: argparse.Namespace, plot: Path) -> dict[Path, Picture]:
    """Without the last run's plot, which may lie in a folder of them."""
    loaded = folders.load_each(args.pictures or picture_files.SAMPLE, args.max_size)
    if not (pictures := {path: one for path, one in loaded if not files.is_among(path, [plot])}):
        raise InputError(f"{', '.join(args.pictures)}: there is no picture but the plot")
    return pictures


def _usages(args: argparse.Namespace, wanted: Sequence[Job]) -> Iterator[Usage]:
    channels = {job.channel: Channel("awgn" if job.own_channel else job.channel) for job in wanted}
    replanned = {}
    if args.matched and all(job.has_snr for job in wanted):
        replanned[sender.DESIGN_SNR] = "with --matched"
        if all(name in DESIGN_CHANNELS for name in channels):
            replanned[sender.DESIGN_CHANNEL] = "with --matched"
    for job in {job.name: job for job in wanted}.values():
        if job.own_link is not None:
            yield Usage(job.name, [*points.PLAN_OPTIONS, SYMBOLS_PER_SAMPLE], replanned)
        elif job.name == PACKETS:
            yield from (packer.USAGE, unpacker.USAGE)
        else:
            part, known, ignored = Sender(**job.sender).usage
            is_kept = args.modulation == job.sender.get("modulation", "bpsk")
            dropped = {} if is_kept else {sender.MODULATION: "as complex symbols"}
            yield Usage(part, [*known, SYMBOLS_PER_SAMPLE], {**ignored, **replanned, **dropped})
            yield from (receiver.usage_of(job.name, decoder) for decoder in job.decoders)
    yield from (channel.usage for channel in channels.values())
    always = [_SCHEMES, _DECODERS, TRIALS, MAX_SIZE, _SCHEDULER]
    yield Usage("", always + [_MATCHED] * any(job.has_snr for job in wanted))
    yield Usage("a cluster", ()) if args.scheduler else Usage("", [JOBS])

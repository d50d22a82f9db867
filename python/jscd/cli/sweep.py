"""`jscd sweep`: PSNR against the channel, by Monte Carlo."""

import argparse
import contextlib
import itertools
import logging
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from jscd import checks, labels
from jscd.arrays import Picture
from jscd.channels import CHANNELS, DESIGN_CHANNELS, Channel
from jscd.channels.models import SEED
from jscd.cli import options
from jscd.cli.report import progress_bar
from jscd.errors import InputError
from jscd.experiments import workers
from jscd.experiments.figures import Curve, Panel, is_plot, save_plot
from jscd.experiments.fingerprint import code_name
from jscd.experiments.journal import Journal
from jscd.experiments.sweep import PACKETS, Row, Sweep, adopt_what_holds, packer_of, run_job
from jscd.io import files, folders, picture_files
from jscd.io.picture_files import MAX_SIZE
from jscd.link import packer, receiver, sender, unpacker
from jscd.link.receiver import Receiver
from jscd.link.sender import Sender
from jscd.options import Option, Usage, integer, only, switch, warn_of_unused
from jscd.schemes.budget import SYMBOL_RATE
from jscd.schemes.registry import (
    DECODERS,
    DEFAULT_SCHEME,
    RECEIVER_OPTIONS,
    SCHEMES,
    SENDER_OPTIONS,
)
from jscd.schemes.sources import ENHANCE
from jscd.text import printable

_MOST_LEVELS = 1000
_SCHEMES = Option("scheme", str, DEFAULT_SCHEME, "LIST", "of the schemes, and packets")
_DECODERS = Option("decoder", str, "", "LIST", "each scheme takes those it has (default: its best)")
_CHANNELS = Option(
    "channel", str, "awgn", "LIST", f"of {', '.join(CHANNELS)}; packets take erasure"
)
_SNRS = Option("snr", str, "-6:4:1", "DB", "Es/N0: a list, or FROM:TO:STEP")
_BERS = Option("ber", str, "0.001,0.01,0.1", "P", "the same, for bsc and erasure")
_MATCHED = switch("matched", "plan each point for its own SNR and channel")
_TRIALS = integer("trials", (1,), 20, "N", "at each point")
_JOBS = integer("jobs", (1, 4096), None, "N", "processes (default: one for each core)")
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
    own = _SCHEMES, _DECODERS, _CHANNELS, _SNRS, _BERS, _MATCHED, _TRIALS, SEED, _JOBS, _SCHEDULER
    options.add_options(parser, own, preset=True)
    options.add_sender_options(parser, ends=["sender", "receiver"])
    options.add_receiver_options(parser, with_limit=False)
    options.add_options(parser.add_argument_group("packets"), packer.OPTIONS)


def run(args: argparse.Namespace) -> None:
    """Runs the trials that the journal lacks, and writes the table and the plot."""
    table = Path(args.output)
    if table.suffix.lower() in (".png", ".journal"):
        raise InputError(f"{table}: the output is the table, so name it .csv")
    files.check_writable(table)
    plot, journal_path = _plot_beside(table, args.pictures), table.with_suffix(".journal")
    trained = receiver.trained_files_in(settings := options.given(args))
    files.check_apart([table, journal_path], [*folders.expand(args.pictures), *trained])
    pictures = _pictures_of(args, plot)
    sweep = _sweep_of(args, pictures)
    warn_of_unused(settings, *_usages(args, sweep))
    jobs = _JOBS.of(settings) or workers.usable_cores()
    pool = (
        workers.cluster_workers(args.scheduler) if args.scheduler else workers.local_workers(jobs)
    )
    with (
        pool as run_all,
        contextlib.closing(Journal(journal_path, _settings_of(sweep), code_name())) as journal,
    ):
        for results in run_all(run_job, list(sweep.spot_checks(journal))):
            journal.add(results)
        adopt_what_holds(journal)
        left = list(sweep.jobs(journal))
        for results in progress_bar(run_all(run_job, left), len(left)):
            journal.add(results)
    rows = list(sweep.rows(journal))
    files.write_csv(table, Row._fields, rows)
    if plot.stem != table.stem:
        logging.warning("%s.png is another picture, so the plot goes to %s", table.stem, plot)
    save_plot(plot, _panels(rows))
    print(printable(table), printable(plot), sep="\n")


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


def _usages(args: argparse.Namespace, sweep: Sweep) -> Iterator[Usage]:
    channels = list(map(Channel, sweep.levels))
    replanned = {}
    if args.matched and all(channel.uses_snr for channel in channels):
        replanned[sender.DESIGN_SNR] = "with --matched"
        if all(name in DESIGN_CHANNELS for name in sweep.levels):
            replanned[sender.DESIGN_CHANNEL] = "with --matched"
    for scheme, plan in {job.sender["scheme"]: job.sender for _, job in sweep.points()}.items():
        if scheme == PACKETS:
            yield from (packer.USAGE, unpacker.USAGE)
            continue
        part, known, ignored = Sender(**plan).usage
        dropped = {} if args.modulation == plan.get("modulation", "bpsk") else [sender.MODULATION]
        yield Usage(
            part, known, {**ignored, **replanned, **dict.fromkeys(dropped, "as complex symbols")}
        )
        yield from (receiver.usage_of(scheme, decoder) for decoder in sweep.decoders[scheme])
    yield from (channel.usage for channel in channels)
    always = [_SCHEMES, _DECODERS, _TRIALS, MAX_SIZE, _SCHEDULER]
    yield Usage("", always + [_MATCHED] * any(channel.uses_snr for channel in channels))
    yield Usage("a cluster", ()) if args.scheduler else Usage("", [_JOBS])


def _sender_settings(args: argparse.Namespace) -> dict[str, Any]:
    """As a journal holds them: the newer ones only if they are used, and a scheme's own as text."""
    plan = [sender.SYMBOLS, sender.DESIGN_SNR, sender.DESIGN_CHANNEL]
    plan += [sender.MODULATION] * (args.modulation != "bpsk")
    plan += [sender.SECONDS, SYMBOL_RATE] * (args.seconds is not None)
    given = options.given(args)
    settings = {o.name: o.of(given) if o.name in given else o.default for o in plan}
    return settings | only([*labels.OPTIONS, *SENDER_OPTIONS, *packer.OPTIONS], given)


def _sweep_of(args: argparse.Namespace, pictures: dict[Path, Picture]) -> Sweep:
    known = {name: s.decoders for name, s in SCHEMES.items()} | {PACKETS: (unpacker.DECODER,)}
    schemes = _names("scheme", args.scheme, known)
    wanted = _names("decoder", args.decoder, DECODERS) if args.decoder else []
    decoders = {
        name: [d for d in wanted if d in known[name]] or [known[name][-1]] for name in schemes
    }
    for decoder in set(wanted).difference(*decoders.values()):
        raise InputError(f"none of the schemes has the decoder {decoder}")
    if PACKETS in schemes:
        if "--channel" in args.given and args.channel != "erasure":
            raise InputError("packets arrive whole or not at all, so their channel is erasure")
        args.channel = "erasure"
    levels = {}
    for channel in _names("channel", args.channel, CHANNELS):
        name = "snr" if Channel(channel).uses_snr else "ber"
        levels[channel] = _levels(name, getattr(args, name))
        for level in levels[channel]:
            Channel(channel, **{name: level})  # type: ignore[arg-type]
    distinct = len({path.stem for path in pictures}) == len(pictures)
    sweep = Sweep(
        {path.stem if distinct else str(path): picture for path, picture in pictures.items()},
        decoders,
        levels,
        _TRIALS.parse(args.trials),
        SEED.parse(args.seed),
        _with_files_read(_sender_settings(args)),
        _with_files_read(only(RECEIVER_OPTIONS, options.given(args))),
        args.matched,
    )
    Receiver(**sweep.receiver)
    for _, point in sweep.points():
        if point.sender["scheme"] == PACKETS:
            packer_of(point.sender).check(point.picture)
        elif Sender(**point.sender).is_complex:
            Channel(point.channel)(np.empty(0, np.complex64))
    return sweep


def _with_files_read(settings: dict[str, Any]) -> dict[str, Any]:
    """Workers may have no disk in common with us."""
    readers = {o.name: o.parse for o in SENDER_OPTIONS + RECEIVER_OPTIONS if o.metavar == "FILE"}
    readers[ENHANCE.name] = ENHANCE.parse
    return {
        name: readers.get(name, lambda same: same)(value)
        for name, value in settings.items()
        if value is not None
    }


def _settings_of(sweep: Sweep) -> dict[str, Any]:
    settings = sweep.sender | sweep.receiver | {"seed": sweep.seed, "matched": sweep.matched}
    return {name: getattr(value, "identity", value) for name, value in settings.items()}


def _names(option: str, text: str, known: Iterable[str]) -> list[str]:
    return list(
        dict.fromkeys(checks.choice(option, name.strip(), known) for name in text.split(","))
    )


def _levels(option: str, text: str) -> list[float]:
    numbers = [
        checks.number(option, item, -100, 100) for item in text.split(":" if ":" in text else ",")
    ]
    if ":" in text:
        first, last, step = (*numbers, 1)[:3]
        if len(numbers) > 3 or step <= 0 or not 0 <= (last - first) / step < _MOST_LEVELS:
            raise InputError(
                f"{option} {text} must rise FROM:TO:STEP in under {_MOST_LEVELS} steps"
            )
        numbers = np.arange(first, last + step * 1e-6, step).tolist()
    return sorted({round(number, 9) + 0.0 for number in numbers})


def _panels(rows: Sequence[Row]) -> list[Panel]:
    panels = []
    for picture, channel in dict.fromkeys((row.picture, row.channel) for row in rows):
        chosen = sorted(
            (r for r in rows if (r.picture, r.channel) == (picture, channel)), key=lambda r: r[1:3]
        )
        curves = []
        for (scheme, decoder), group in itertools.groupby(chosen, lambda row: row[1:3]):
            points = [
                (row.snr_db or row.ber or 0, row.psnr_db, row.psnr_standard_error) for row in group
            ]
            curves.append(Curve(f"{scheme}/{decoder}", *zip(*points, strict=True)))
        axis = "Es/N0 (dB)" if Channel(channel).uses_snr else "probability"
        panels.append(Panel(f"{picture}, {channel}", curves, axis))
    return panels

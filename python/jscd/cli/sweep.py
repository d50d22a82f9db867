"""`jscd sweep`: PSNR against the channel, by Monte Carlo."""

import argparse
import contextlib
import itertools
import logging
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture
from jscd.channels import CHANNELS, DESIGN_CHANNELS, Channel
from jscd.cli import options, unused
from jscd.cli.report import progress_bar
from jscd.errors import InputError
from jscd.experiments import workers
from jscd.experiments.figures import Curve, Panel, is_plot, save_plot
from jscd.experiments.fingerprint import code_name
from jscd.experiments.journal import Journal
from jscd.experiments.sweep import PACKETS, Row, Sweep, adopt_what_holds, packer_of, run_job
from jscd.io import files, folders, picture_files
from jscd.link import packer, unpacker
from jscd.link.receiver import Receiver
from jscd.link.sender import Sender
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
_DECODERS_OF = {name: scheme.decoders for name, scheme in SCHEMES.items()} | {
    PACKETS: (unpacker.DECODER,)
}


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
    parser.add_argument(
        "--scheme",
        default=DEFAULT_SCHEME,
        metavar="LIST",
        help=f"of {', '.join(_DECODERS_OF)} (default: %(default)s)",
    )
    parser.add_argument(
        "--decoder",
        default="",
        metavar="LIST",
        help="each scheme takes those it has (default: its best)",
    )
    parser.add_argument(
        "--channel",
        default="awgn",
        metavar="LIST",
        help=f"of {', '.join(CHANNELS)} (default: awgn, and for packets erasure)",
    )
    parser.add_argument(
        "--snr",
        default="-6:4:1",
        metavar="DB",
        help="Es/N0: a list, or FROM:TO:STEP (default: -6:4:1)",
    )
    parser.add_argument(
        "--ber",
        default="0.001,0.01,0.1",
        metavar="P",
        help="the same, for bsc and erasure (default: %(default)s)",
    )
    parser.add_argument(
        "--matched", action="store_true", help="plan each point for its own SNR and channel"
    )
    parser.add_argument(
        "--trials", type=checks.count, default=20, metavar="N", help="at each point (default: 20)"
    )
    parser.add_argument(
        "--seed", type=checks.count, default=0, metavar="N", help="of the noise (default: 0)"
    )
    parser.add_argument(
        "--jobs", type=checks.count, metavar="N", help="processes (default: one for each core)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    options.add_sender_options(parser, one_scheme=False, with_receiver=True)
    options.add_receiver_options(parser, with_sender=True, one_decoder=False)
    options.add_packet_options(parser)


def run(args: argparse.Namespace) -> None:
    """Runs the trials that the journal lacks, and writes the table and the plot."""
    table = Path(args.output)
    if table.suffix.lower() in (".png", ".journal"):
        raise InputError(f"{table}: the output is the table, so name it .csv")
    files.check_writable(table)
    plot, journal_path = _plot_beside(table, args.pictures), table.with_suffix(".journal")
    inputs: list[files.PathLike] = [*folders.expand(args.pictures), *options.trained_files(args)]
    files.check_apart([table, journal_path], inputs)
    pictures = _pictures_of(args, plot)
    sweep = _sweep_of(args, pictures)
    _warn_of_unused(args, sweep)
    jobs = checks.integer(
        "jobs", workers.usable_cores() if args.jobs is None else args.jobs, 1, 4096
    )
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


def _warn_of_unused(args: argparse.Namespace, sweep: Sweep) -> None:
    schemes = [name for name in sweep.decoders if name != PACKETS]
    pairs = [(name, decoder) for name in schemes for decoder in sweep.decoders[name]]
    unused.of_channels(args, sweep.levels)
    if schemes:
        unused.of_schemes(args, schemes, pairs)
    else:
        unused.of_packets_alone(args)
    if PACKETS not in sweep.decoders:
        unused.warn(args, map(options.flag_of, packer.OPTIONS), "without --scheme packets")
    if args.matched and all(Channel(name).uses_snr for name in sweep.levels):
        known = all(name in DESIGN_CHANNELS for name in sweep.levels)
        unused.warn(args, ["--design-snr", *["--design-channel"] * known], "with --matched")
    if args.scheduler:
        unused.warn(args, ["--jobs"], "with --scheduler")


def _sweep_of(args: argparse.Namespace, pictures: dict[Path, Picture]) -> Sweep:
    schemes = _names("scheme", args.scheme, _DECODERS_OF)
    wanted = _names("decoder", args.decoder, DECODERS) if args.decoder else []
    decoders = {
        name: [d for d in wanted if d in _DECODERS_OF[name]] or [_DECODERS_OF[name][-1]]
        for name in schemes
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
        checks.integer("trials", args.trials, 1),
        checks.integer("seed", args.seed, 0),
        _with_files_read(options.sender_settings(args) | options.packet_settings(args)),
        _with_files_read(options.receiver_settings(args)),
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

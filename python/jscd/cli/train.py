"""`jscd train`: fits a model to pictures."""

import argparse
from collections.abc import Callable
from typing import Any

from jscd.cli import options
from jscd.cli.report import progress_bar
from jscd.experiments import packet_errors
from jscd.experiments.train_codebook import train_codebook
from jscd.experiments.train_model import train_model, train_wide_model
from jscd.experiments.train_network import train_network
from jscd.experiments.train_variance import train_variance
from jscd.io import files, folders
from jscd.options import Usage, integer, number, warn_of_unused
from jscd.recovery.packets import Ladder
from jscd.source.tables import Tables
from jscd.text import printable

_KINDS = {
    "model": "the model of source coder 1 and the joint decoder",
    "wide-model": "the model of source coder 2",
    "network": "the network that sharpens pictures, which needs PyTorch",
    "variance": "the variance model of the hybrid scheme",
    "priors": "apri-sova's tables, as JSON",
    "codebook": "a VQ codebook",
    "packet-errors": "the table that planned protection is chosen from",
}
_TRAINERS: dict[str, Callable[..., Any]] = {
    "model": train_model,
    "wide-model": train_wide_model,
    "network": train_network,
    "variance": train_variance,
}
_SEED = integer("seed", (0,), 0, "N", "of the training")
_SCALE = number("scale", (0.001, 10), 1.0, "FACTOR", "multiplies the examples, time and memory")
_OPTIONS_OF = {"priors": (), "codebook": (_SEED,), "packet-errors": (_SCALE,)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "kind", choices=_KINDS, help="; ".join(f"{kind}: {what}" for kind, what in _KINDS.items())
    )
    parser.add_argument("pictures", nargs="+", metavar="PICTURES", help="folders or files")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="what was made")
    options.add_options(parser, [_SEED, _SCALE], preset=True)


def run(args: argparse.Namespace) -> None:
    """Trains the kind that was named, and saves it."""
    seed, scale = _SEED.parse(args.seed), _SCALE.parse(args.scale)
    files.check_writable(args.output)
    files.check_apart([args.output], folders.expand(args.pictures))
    pictures = [picture for _, picture in folders.load_each(args.pictures)]
    warn_of_unused(
        options.given(args), Usage(args.kind, _OPTIONS_OF.get(args.kind, (_SEED, _SCALE)))
    )
    if args.kind in _TRAINERS:
        _TRAINERS[args.kind](pictures, seed, scale, progress_bar).save(args.output)
    elif args.kind == "priors":
        Tables.count(pictures).save(args.output)
    elif args.kind == "codebook":
        train_codebook(pictures, seed, progress=progress_bar).save(args.output)
    else:
        points = packet_errors.measure_table(pictures, Ladder(), scale, progress_bar)
        files.write_csv(
            args.output, packet_errors.Point._fields[:-1], (point[:-1] for point in points)
        )
    print(printable(f"{args.output}: {args.kind} from {len(pictures)} pictures"))

"""`jscd train`: fits a model to pictures."""

import argparse
from collections.abc import Callable
from typing import Any

from jscd import checks
from jscd.cli import unused
from jscd.cli.report import progress_bar
from jscd.experiments import packet_errors
from jscd.experiments.train_codebook import train_codebook
from jscd.experiments.train_model import train_model, train_wide_model
from jscd.experiments.train_network import train_network
from jscd.experiments.train_variance import train_variance
from jscd.io import files, folders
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
_UNUSED = {"priors": ("--seed", "--scale"), "codebook": ("--scale",), "packet-errors": ("--seed",)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "kind", choices=_KINDS, help="; ".join(f"{kind}: {what}" for kind, what in _KINDS.items())
    )
    parser.add_argument("pictures", nargs="+", metavar="PICTURES", help="folders or files")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="what was made")
    parser.add_argument(
        "--seed",
        type=checks.count,
        default=0,
        metavar="N",
        help="of the training (default: 0)",
    )
    parser.add_argument(
        "--scale",
        type=checks.quantity,
        default=1.0,
        metavar="FACTOR",
        help="multiplies the examples, the time and the memory (default: 1)",
    )


def run(args: argparse.Namespace) -> None:
    """Trains the kind that was named, and saves it."""
    seed = checks.integer("seed", args.seed, 0)
    scale = checks.number("scale", args.scale, 0.001, 10)
    files.check_writable(args.output)
    files.check_apart([args.output], folders.expand(args.pictures))
    pictures = [picture for _, picture in folders.load_each(args.pictures)]
    unused.warn(args, _UNUSED.get(args.kind, ()), f"on {args.kind}")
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

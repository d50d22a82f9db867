"""The `jscd` command. Each verb is a module with add_arguments() and run()."""

import argparse
import importlib
import logging
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from jscd import __version__
from jscd.errors import InputError, NoPictureError

VERBS = {
    "simulate": "send a picture through a simulated channel, in a GNU Radio flowgraph",
    "encode": "turn a picture into channel symbols",
    "decode": "turn soft symbols into a picture",
    "tx": "send pictures as complex baseband, to a file or a radio",
    "rx": "receive pictures from recordings or a radio",
    "sweep": "measure PSNR against SNR by Monte Carlo",
    "reproduce": "run the three papers' experiments",
    "train": "fit a source model, priors or a codebook to pictures",
    "companion": "open GNU Radio Companion with the jscd blocks",
    "doctor": "say what is wrong with an install, and the fix",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")

    def _parse_optional(self, arg_string: str):  # type: ignore[no-untyped-def]  # noqa: ANN202
        # A list such as -4:2:1 is a value, though it starts with a dash.
        return None if arg_string[1:2].isdigit() else super()._parse_optional(arg_string)


def build_parser(verbs: Sequence[str]) -> argparse.ArgumentParser:
    """Only the `verbs` named get their options, since some are slow to import."""
    parser = _Parser(prog="jscd", description="Pictures through very weak radio links.")
    parser.add_argument("--version", action="version", version=f"jscd {__version__}")
    choices = parser.add_subparsers(dest="verb", required=True, metavar="VERB")
    for verb, summary in VERBS.items():
        options = choices.add_parser(verb, help=summary, description=summary, allow_abbrev=False)
        if verb in verbs:
            module = importlib.import_module(f"jscd.cli.{verb}")
            module.add_arguments(options)
            options.set_defaults(run=module.run)
    return parser


def main(words: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if words is None else words
    args = build_parser(words[:1]).parse_args(words)
    logging.basicConfig(format=f"jscd {args.verb}: %(message)s")
    try:
        status = args.run(args) or 0
        sys.stdout.flush()
    except (InputError, NoPictureError) as error:
        return _fail(args.verb, str(error), 2 if isinstance(error, InputError) else 1)
    except ModuleNotFoundError as error:
        return _fail(args.verb, f"{error}; `jscd doctor` says how to fix it", 2)
    except MemoryError:
        return _fail(args.verb, "out of memory", 2)
    except KeyboardInterrupt:
        return _fail(args.verb, "interrupted", 130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _fail(verb: str, cause: str, status: int) -> int:
    print(f"jscd {verb}: {' '.join(cause.splitlines())}", file=sys.stderr)
    return status

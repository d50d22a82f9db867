"""The `jscd` command. Each verb is a module with add_arguments() and run()."""

import argparse
import glob
import importlib
import itertools
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from typing import NoReturn

from jscd import __version__
from jscd.cli import terminal
from jscd.errors import InputError, NoPictureError
from jscd.modes import modes_in_words
from jscd.text import printable

VERBS = {
    "station": "open a page to send, watch and keep pictures",
    "simulate": "send a picture through a simulated channel, in a GNU Radio flowgraph",
    "encode": "turn a picture into channel symbols",
    "decode": "turn soft symbols into a picture",
    "tx": "send pictures as baseband or sound, to a file, a radio or a sound card",
    "rx": "receive pictures from recordings, a radio or a sound card",
    "pack": "turn pictures into packets, for LoRa and other byte radios",
    "unpack": "turn packets into pictures",
    "sweep": "measure PSNR against SNR by Monte Carlo",
    "reproduce": "run the three papers' experiments",
    "train": "fit a model, the network, priors or a codebook to pictures",
    "companion": "open GNU Radio Companion with the jscd blocks",
    "doctor": "say what is wrong with an install, and the fix",
}
_DESCRIPTION = """Pictures through very weak radio links.

  jscd station
  jscd tx photo.jpg --mode ssb -o sound.wav
  jscd rx sound.wav"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\n")

    def _parse_optional(self, arg_string: str):  # type: ignore[no-untyped-def]  # noqa: ANN202
        # A list such as -4:2:1 is a value, though it starts with a dash.
        return None if arg_string[1:2].isdigit() else super()._parse_optional(arg_string)


def build_parser(verbs: Sequence[str]) -> argparse.ArgumentParser:
    """Only the `verbs` named get their options, since some are slow to import."""
    parser = _Parser(
        prog="jscd",
        description=_DESCRIPTION,
        epilog=modes_in_words(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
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
    """Runs the command, and returns its exit status."""
    if words is None:
        words = _with_files_matched(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
    with terminal.guarded(f"jscd {words[0]}" if words and words[0] in VERBS else "jscd") as output:
        try:
            status = _run(words)
        except (InputError, NoPictureError) as error:
            return _fail(str(error), 2 if isinstance(error, InputError) else 1)
        except ImportError as error:
            return _fail(f"{error}; `jscd doctor` says how to fix it", 2)
        except MemoryError:
            return _fail("out of memory", 2)
        except KeyboardInterrupt:
            return _fail("interrupted", 130)
        except BrokenPipeError:
            return 141
        except SystemExit:  # as after --help
            if not output.has_failed:
                raise
            return 2
        return 2 if output.has_failed else status


def _with_files_matched(words: Sequence[str]) -> list[str]:
    """Windows leaves patterns such as *.jpg to the program."""
    return [
        name
        for before, word in itertools.pairwise(["", *words])
        for name in ("*" in word and before != "--caption" and sorted(glob.glob(word))) or [word]
    ]


def _run(words: Sequence[str]) -> int:
    args = build_parser(words[:1]).parse_args(words or ["--help"])
    flags = itertools.takewhile(lambda word: word != "--", words)
    args.given = {word.partition("=")[0] for word in flags if word.startswith("--")}
    is_for_a_program = getattr(args, "json", False) and args.output not in ("-", "/dev/stdout")
    with terminal.output_kept_apart() if is_for_a_program else nullcontext():
        return args.run(args) or 0


def _fail(cause: str, status: int) -> int:
    logging.error("%s", cause)
    return status

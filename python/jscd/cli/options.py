"""Flags from the options that the parts declare, and the settings that were given."""

import argparse
import dataclasses
from collections.abc import Iterable
from functools import partial
from typing import Any

from jscd.errors import InputError
from jscd.io.picture_files import MAX_SIZE
from jscd.link import sender
from jscd.link.receiver import DECODER, MAX_PIXELS
from jscd.modes import MODE, modes_in_words
from jscd.options import Option, dashed
from jscd.schemes.registry import RECEIVER_OPTIONS, SCHEMES, SENDER_OPTIONS

Group = argparse._ActionsContainer


def add_options(
    group: Group, options: Iterable[Option], preset: bool = False, ends: Iterable[str] = ()
) -> None:
    """Adds a flag for each name that has none. With `preset`, argparse fills in the default.

    An option's help begins with the schemes that have it at those `ends`: sender or receiver.
    """
    for option in options:
        if option.name in (declared := group.get_default("declared") or ()):
            continue
        group.set_defaults(declared=(*declared, option.name))
        owners = ", ".join(
            name
            for name, scheme in SCHEMES.items()
            if any(option in getattr(scheme, f"{end}_options") for end in ends)
        )
        text = f"{owners}: " * bool(owners) + option.help.replace("%", "%%")
        how: dict[str, Any] = {"action": "store_true"}
        if option.default is not False:
            text += f" (default: {option.default})" * (option.default not in (None, ""))
            how = {"metavar": option.metavar or None, "choices": option.choices or None}
            how["default"] = option.default if preset else None
            how["type"] = None if option.metavar in ("", "FILE") else partial(_checked, option)
        group.add_argument(f"--{dashed(option.name)}", help=text, **how)


def _checked(option: Option, text: str) -> str:
    try:
        option.of({option.name: text})
    except InputError as error:
        raise argparse.ArgumentTypeError(error) from None
    return text


def given(args: argparse.Namespace) -> dict[str, Any]:
    """The settings of the options that were given."""
    return {
        name: getattr(args, name) for name in args.declared if f"--{dashed(name)}" in args.given
    }


def add_mode(parser: argparse.ArgumentParser, packets: bool | None = None) -> None:
    """Adds --mode, and lists the modes of samples, of packets or of both at the end of the help."""
    add_options(parser, [dataclasses.replace(MODE, metavar="MODE")])
    parser.epilog = modes_in_words(packets)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter


def add_sender_options(
    parser: argparse.ArgumentParser, ends: Iterable[str] = ("sender",), with_size: bool = True
) -> None:
    """Adds the flags of Sender, and --max-size."""
    group = parser.add_argument_group("sender")
    add_options(group, [*sender.OPTIONS, *[MAX_SIZE] * with_size], preset=True)
    add_options(group, SENDER_OPTIONS, ends=ends)


def add_receiver_options(parser: argparse.ArgumentParser, with_limit: bool = True) -> None:
    """Adds the flags of Receiver. A verb that is also the sender needs no limit on the pixels."""
    group = parser.add_argument_group("receiver")
    group.description = "decoders, the best last:\n" + "\n".join(
        f"  {name}: {', '.join(s.decoders)}" for name, s in SCHEMES.items()
    )
    options = [dataclasses.replace(DECODER, metavar="NAME"), *[MAX_PIXELS] * with_limit]
    add_options(group, [*options, *RECEIVER_OPTIONS], ends=["receiver"])


def add_json_option(parser: argparse.ArgumentParser) -> None:
    """Adds --json."""
    parser.add_argument("--json", action="store_true", help="print each result as a line of JSON")

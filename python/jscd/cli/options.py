"""The options that several verbs share."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any

from jscd import checks, limits
from jscd.channels import DESIGN_CHANNELS
from jscd.link import packer
from jscd.schemes.base import Scheme
from jscd.schemes.budget import MODULATIONS, USUAL_SYMBOL_RATE
from jscd.schemes.options import Option
from jscd.schemes.registry import (
    DECODERS,
    DEFAULT_SCHEME,
    RECEIVER_OPTIONS,
    SCHEMES,
    SENDER_OPTIONS,
)
from jscd.schemes.sources import SWITCHES


def add_sender_options(
    parser: argparse.ArgumentParser,
    one_scheme: bool = True,
    on_the_air: bool = False,
    with_receiver: bool = False,
) -> None:
    """Adds the flags of Sender, and --max-size. A verb `on_the_air` has its own --symbol-rate."""
    group = parser.add_argument_group("sender")
    if one_scheme:
        group.add_argument(
            "--scheme", choices=SCHEMES, default=DEFAULT_SCHEME, help="default: %(default)s"
        )
    group.add_argument(
        "--symbols",
        type=checks.count,
        metavar="N",
        help="the most channel symbols a picture may take, overhead included "
        "(default: 0.5 a pixel for grey, 1 for colour, at least 16384)",
    )
    group.add_argument(
        "--seconds",
        type=checks.quantity,
        metavar="S",
        help="the same as an air time, at --symbol-rate",
    )
    if not on_the_air:
        group.add_argument(
            "--symbol-rate",
            type=checks.quantity,
            default=USUAL_SYMBOL_RATE,
            metavar="BAUD",
            help="for air times (default: %(default)s)",
        )
    group.add_argument(
        "--modulation",
        choices=MODULATIONS,
        default="bpsk",
        help="all but bpsk make complex symbols; auto is the best at each SNR that is planned for "
        "(default: bpsk, and for hybrid auto)",
    )
    add_picture_options(group)
    group.add_argument(
        "--design-snr",
        type=checks.quantity,
        default=0.0,
        metavar="DB",
        help="the Es/N0 to plan for (default: 0)",
    )
    group.add_argument(
        "--design-channel",
        choices=DESIGN_CHANNELS,
        default="awgn",
        help="the channel to plan for (default: awgn)",
    )
    add_options(
        group, SENDER_OPTIONS, lambda s: s.sender_options + s.receiver_options * with_receiver
    )


def add_picture_options(group: argparse._ActionsContainer) -> None:
    """Adds --max-size and --callsign."""
    group.add_argument(
        "--max-size",
        type=checks.count,
        metavar="PIXELS",
        help="first scale a picture down to this longest side",
    )
    group.add_argument("--callsign", metavar="CALL", help="travels with each picture")


def add_packet_options(parser: argparse.ArgumentParser) -> None:
    """Adds the flags of Packer that a Sender lacks."""
    add_options(parser.add_argument_group("packets"), packer.OPTIONS)


def add_max_pixels(group: argparse._ActionsContainer) -> None:
    """Adds --max-pixels."""
    group.add_argument(
        "--max-pixels",
        type=checks.count,
        metavar="N",
        help=f"refuse a larger picture, to bound the memory (default: {limits.MOST_PIXELS})",
    )


def packet_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of add_packet_options() that were given."""
    given = {option.name: getattr(args, option.name) for option in packer.OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def add_receiver_options(
    parser: argparse.ArgumentParser, with_sender: bool = False, one_decoder: bool = True
) -> None:
    """Adds the flags of Receiver. A verb that is also the sender has some of them already."""
    group = parser.add_argument_group("receiver")
    if one_decoder:
        by_scheme = "; ".join(f"{name}: {', '.join(s.decoders)}" for name, s in SCHEMES.items())
        group.add_argument(
            "--decoder", choices=DECODERS, metavar="NAME", help=f"{by_scheme} (default: the last)"
        )
    if not with_sender:
        add_max_pixels(group)
    own = (o for o in RECEIVER_OPTIONS if not (with_sender and o in SENDER_OPTIONS))
    add_options(group, own, lambda scheme: scheme.receiver_options)


def add_json_option(parser: argparse.ArgumentParser) -> None:
    """Adds --json."""
    parser.add_argument("--json", action="store_true", help="print each result as a line of JSON")


def sender_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of Sender, but for the scheme."""
    names = (
        "symbols",
        "design_snr",
        "design_channel",
        "callsign",
        *(option.name for option in SENDER_OPTIONS),
    )
    # A sweep's journal holds these, so the newer ones are there only when they are used.
    names += ("modulation",) * (args.modulation != "bpsk")
    names += ("seconds", "symbol_rate") * (args.seconds is not None)
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def receiver_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of Receiver, but for the decoder."""
    names = ("max_pixels", *(option.name for option in RECEIVER_OPTIONS))
    return {name: getattr(args, name) for name in names if name in args}


def trained_files(args: argparse.Namespace) -> list[str]:
    """The models, networks, codebooks and priors that the command reads."""
    named = (o.name for o in SENDER_OPTIONS + RECEIVER_OPTIONS if o.metavar == "FILE")
    paths = [path for name in named if (path := getattr(args, name, None))]
    enhance = getattr(args, "enhance", None)
    return [*paths, enhance] if enhance and enhance not in SWITCHES else paths


def flag_of(option: Option) -> str:
    """Its name on the command line."""
    return f"--{option.name.replace('_', '-')}"


def without_receiver_options(settings: dict[str, Any], scheme: str) -> dict[str, Any]:
    """Where one command is both ends, a shared option may be meant for the receiver alone."""
    theirs = set(SCHEMES[scheme].receiver_options) - set(SCHEMES[scheme].sender_options)
    return {name: value for name, value in settings.items() if name not in {o.name for o in theirs}}


def add_options(
    group: argparse._ActionsContainer,
    options: Iterable[Option],
    options_of: Callable[[Scheme], tuple[Option, ...]] = lambda _: (),
) -> None:
    """Adds a flag for each. Its help begins with the schemes among whose `options_of` it is."""
    for option in options:
        owners = ", ".join(name for name, scheme in SCHEMES.items() if option in options_of(scheme))
        default = "" if option.default is None else f" (default: {option.default})"
        text = f"{owners}: " * bool(owners) + option.help + default
        group.add_argument(flag_of(option), metavar=option.metavar, help=text)

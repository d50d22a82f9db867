"""Warnings for options that were given and have no effect."""

import argparse
import logging
from collections.abc import Collection, Iterable

from jscd.channels import Channel
from jscd.cli.options import flag_of
from jscd.link import packer
from jscd.schemes.base import Scheme
from jscd.schemes.header import BINARY, COMPLEX
from jscd.schemes.registry import RECEIVER_OPTIONS, SCHEMES, SENDER_OPTIONS
from jscd.schemes.sources import ENHANCE


def warn(args: argparse.Namespace, flags: Iterable[str], when: str) -> None:
    """Warns of each of the flags that was given, that it has no effect `when`."""
    for flag in dict.fromkeys(flags):
        if flag in args.given:
            logging.warning("%s has no effect %s", flag, when)


def of_channels(args: argparse.Namespace, channels: Collection[str]) -> None:
    """Warns of an SNR for channels that take a probability, and the reverse."""
    takes_snr = {Channel(name).uses_snr for name in channels}
    flags = ["--snr", "--matched"] * (True not in takes_snr) + ["--ber"] * (False not in takes_snr)
    warn(args, flags, f"on --channel {','.join(channels)}")


def of_schemes(
    args: argparse.Namespace,
    sent: Collection[str] = (),
    decoded: Collection[tuple[str, str]] = (),
) -> None:
    """Warns of options that neither the schemes `sent` nor the decoders used have."""
    used = {option for name in sent for option in SCHEMES[name].sender_options}
    used |= {
        option
        for name, decoder in decoded
        for option in SCHEMES[name].receiver_options
        if decoder in option.decoders or not option.decoders
    }
    flags = [flag_of(option) for option in SENDER_OPTIONS + RECEIVER_OPTIONS if option not in used]
    is_fixed = getattr(args, "protection", None) not in (None, "planned")
    if not any(SCHEMES[name].plans and not (name == "spiht" and is_fixed) for name in sent):
        flags.append("--design-channel")
        # Further down it adds copies of the header, and in a simulation it is the default SNR.
        if sent and args.design_snr >= -1 and getattr(args, "snr", 0) is not None:
            flags.append("--design-snr")
    if args.verb in ("simulate", "sweep") and args.seconds is None:
        warn(args, ["--symbol-rate"], "without --seconds")
    apart = [name for name in sent if not _takes_modulation(args, SCHEMES[name])]
    if apart:
        warn(args, ["--modulation"], f"on {' or '.join(apart)} when it is {args.modulation}")
    names = ["/".join(pair) for pair in sorted(decoded)] or sent
    warn(args, flags, f"on {' or '.join(names)}" + " at fixed rates" * is_fixed)


def of_packets_alone(args: argparse.Namespace) -> None:
    """Warns of the schemes' options, in a sweep of packets alone."""
    used = {option.name for option in (*packer.SOURCE_OPTIONS, ENHANCE)}
    flags = [flag_of(o) for o in SENDER_OPTIONS + RECEIVER_OPTIONS if o.name not in used]
    plan = [
        "--symbols",
        "--seconds",
        "--symbol-rate",
        "--modulation",
        "--design-snr",
        "--design-channel",
    ]
    warn(args, flags + plan, "on packets")


def _takes_modulation(args: argparse.Namespace, scheme: Scheme) -> bool:
    """Whether the scheme's stream is sent as --modulation says."""
    if args.modulation == "bpsk":
        return BINARY in scheme.versions
    return COMPLEX in scheme.versions or args.verb == "tx"


def of_radio(args: argparse.Namespace) -> None:
    """Warns of a radio's options without a radio, and of a file's options with one."""
    if args.framed:
        flags = ["--sps", "--rate", "--format", "--ppm", "--offset"]
        warn(args, flags + ["--symbol-rate", "--freq"] * (args.verb == "rx"), "with --framed")
    if args.audio:
        flags = ["--sps", "--symbol-rate", "--ppm", "--offset"] + ["--freq"] * (args.verb == "rx")
        warn(args, flags, "with --audio")
        warn(args, ["--format"] * (args.sound_card is not None), "with --sound-card")
    else:
        warn(args, ["--lead-in"], "without --audio")
    if args.device:
        warn(args, ["--format"], "with --device")
    else:
        warn(
            args,
            ["--gain", "--antenna", "--stream-args", *["--freq"] * (args.verb == "tx")],
            "without --device",
        )

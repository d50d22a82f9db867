"""The points of a sweep: each picture through each link and channel, at each level."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from jscd import checks, labels
from jscd.arrays import Picture
from jscd.channels import CHANNELS, DESIGN_CHANNELS, Channel
from jscd.errors import InputError, naming_input
from jscd.experiments.baselines import BASELINES
from jscd.experiments.jobs import PACKETS, Job, packer_of
from jscd.experiments.own_parts import OwnChannel, is_link
from jscd.link import packer, sender, unpacker
from jscd.link.receiver import Receiver
from jscd.link.sender import Sender
from jscd.options import Option, Settings, dashed, names, only
from jscd.schemes.budget import SYMBOL_RATE
from jscd.schemes.header import COMPLEX
from jscd.schemes.registry import (
    DECODERS,
    DEFAULT_SCHEME,
    RECEIVER_OPTIONS,
    SCHEMES,
    SENDER_OPTIONS,
)
from jscd.schemes.sources import ENHANCE

_MOST_LEVELS = 1000
PLAN_OPTIONS = (
    sender.SYMBOLS,
    sender.SECONDS,
    SYMBOL_RATE,
    sender.MODULATION,
    sender.DESIGN_SNR,
    sender.DESIGN_CHANNEL,
)
"""Those of Sender that make a Plan."""


def _ratio(value: Any) -> float:
    try:
        ratio = float(Fraction(str(value)))
    except (ValueError, ZeroDivisionError, OverflowError):
        raise InputError(f"symbols-per-sample must be a number such as 1/16, not {value}") from None
    return checks.number("symbols-per-sample", ratio, 1e-6, 1000)


SYMBOLS_PER_SAMPLE = Option(
    "symbols_per_sample",
    _ratio,
    None,
    "RATIO",
    "the budget, such as 1/16; a colour pixel is three samples",
)


class Entry(NamedTuple):
    """One link of a sweep: a scheme with its decoders, or a user's own."""

    scheme: str
    decoders: list[str]
    settings: dict[str, Any]
    """Those that it has apart from the others."""
    own: Any = None


def listed(value: Any) -> list[Any]:
    """One thing or several, or text with commas, as a list."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",")]
    return list(value) if isinstance(value, Iterable) and not callable(value) else [value]


def settings_of(given: Settings) -> dict[str, Any]:
    """As a journal holds them: the newer ones only if they are used, and a scheme's own as given.

    Files are read, since workers may have no disk in common with us.
    """
    others = [*labels.OPTIONS, *SENDER_OPTIONS, *packer.OPTIONS, *RECEIVER_OPTIONS]
    for name in given.keys() - names([*PLAN_OPTIONS, *others, SYMBOLS_PER_SAMPLE]):
        raise InputError(f"{dashed(name)} is not an option of a sweep")
    plan = [sender.SYMBOLS, sender.DESIGN_SNR, sender.DESIGN_CHANNEL, SYMBOLS_PER_SAMPLE]
    plan += [sender.MODULATION] * (sender.MODULATION.of(given) != "bpsk")
    plan += [sender.SECONDS, SYMBOL_RATE] * (sender.SECONDS.of(given) is not None)
    settings = {o.name: o.of(given) if o.name in given else o.default for o in plan}
    settings = {k: v for k, v in (settings | only(others, given)).items() if v is not None}
    if len(settings.keys() & {"symbols", "seconds", SYMBOLS_PER_SAMPLE.name}) > 1:
        raise InputError("give either symbols or seconds or symbols-per-sample")
    files = [o for o in others if (o.metavar == "FILE" or o is ENHANCE) and o.name in settings]
    return settings | {option.name: option.parse(settings[option.name]) for option in files}


def entries_of(links: Any, decoders: Any) -> dict[str, Entry]:
    """By the name in the table."""
    if not isinstance(links, Mapping):
        links = {
            each if isinstance(each, str) else type(each).__name__: each for each in listed(links)
        }
    wanted = [checks.choice("decoder", name, DECODERS) for name in listed(decoders or [])]
    entries = {
        str(name): _entry_of(str(name), link, list(dict.fromkeys(wanted)))
        for name, link in links.items()
    }
    if not entries:
        raise InputError("a sweep needs at least one link")
    for decoder in set(wanted).difference(*(entry.decoders for entry in entries.values())):
        raise InputError(f"none of the schemes has the decoder {decoder}")
    return entries


def _entry_of(name: str, link: Any, wanted: list[str]) -> Entry:
    known = {each: s.decoders for each, s in SCHEMES.items()} | {PACKETS: (unpacker.DECODER,)}
    settings = dict(link) if isinstance(link, Mapping) else {"scheme": link}
    link, decoder = settings.pop("scheme", DEFAULT_SCHEME), settings.pop("decoder", None)
    if isinstance(link, str) and checks.choice("scheme", link, [*known, *BASELINES]) in known:
        own = [checks.choice(f"for {link}, decoder", d, known[link]) for d in listed(decoder or [])]
        return Entry(
            link, own or [d for d in wanted if d in known[link]] or [known[link][-1]], settings
        )
    link = BASELINES[link] if isinstance(link, str) else link
    if isinstance(link, type) or not is_link(link):
        raise InputError(
            f"the link {name} must be an object with encode() and decode(), not {link!r}"
        )
    return Entry(DEFAULT_SCHEME, [""], settings, link)


def channels_of(channel: Any, entries: dict[str, Entry]) -> dict[str, OwnChannel | None]:
    """By the name in the table, with the function of any that is a user's own."""
    if any(entry.scheme == PACKETS for entry in entries.values()):
        if channel and listed(channel) != ["erasure"]:
            raise InputError("packets arrive whole or not at all, so their channel is erasure")
        channel = "erasure"
    found: dict[str, OwnChannel | None] = {}
    named = (
        channel.items()
        if isinstance(channel, Mapping)
        else ((None, each) for each in listed(channel or "awgn"))
    )
    for name, each in named:
        if callable(each):
            name = str(name or getattr(each, "__name__", type(each).__name__))
            if name in found or name in CHANNELS:
                name = f"own {name} {len(found) + 1}"
            found[name] = each
        else:
            found[checks.choice("channel", each, CHANNELS)] = None
    return found


def levels_of(option: str, given: Any) -> list[float]:
    """From numbers, or from text: a list, or FROM:TO:STEP."""
    is_span = isinstance(given, str) and ":" in given
    items = given.split(":") if is_span else listed(given)
    if not (numbers := [checks.number(option, item, -100, 100) for item in items]):
        raise InputError(f"{option} needs at least one value")
    if is_span:
        first, last, step = (*numbers, 1)[:3]
        if len(numbers) > 3 or step <= 0 or not 0 <= (last - first) / step < _MOST_LEVELS:
            raise InputError(
                f"{option} {given} must rise FROM:TO:STEP in under {_MOST_LEVELS} steps"
            )
        numbers = np.arange(first, last + step * 1e-6, step).tolist()
    return sorted({round(number, 9) + 0.0 for number in numbers})


def points_of(
    pictures: dict[str, Picture],
    entries: dict[str, Entry],
    channels: dict[str, OwnChannel | None],
    levels: Settings,
    given: Settings,
    matched: bool,
    seed: int,
    trials: int,
) -> Iterator[tuple[str, Job]]:
    """Each picture's name, with a job for all the trials at one of its points.

    `levels` has `snr` and `ber`. With `matched`, each point is planned for its own SNR and channel.
    """
    settings = {}
    for name, entry in entries.items():
        with naming_input(name) if entry.settings else nullcontext():
            settings[name] = settings_of({**given, **entry.settings})
            Receiver(**only(RECEIVER_OPTIONS, settings[name]))
    for (title, picture), name, channel in itertools.product(pictures.items(), entries, channels):
        entry, own_channel = entries[name], channels[channel]
        kind = "snr" if own_channel or Channel(channel).uses_snr else "ber"
        sending = _for_sending(entry, settings[name], picture)
        for level in levels_of(kind, levels[kind]):
            Channel("awgn" if own_channel else channel, **{kind: level})  # type: ignore[arg-type]
            design = {
                "design_snr": level,
                **({"design_channel": channel} if channel in DESIGN_CHANNELS else {}),
            }
            plan = sending | (design if matched and kind == "snr" else {})
            _check(plan, entry, picture, None if own_channel else channel)
            ends = plan, only(RECEIVER_OPTIONS, settings[name]), entry.decoders
            yield (
                title,
                Job(
                    picture,
                    name,
                    *ends,
                    channel,
                    level,
                    seed,
                    range(trials),
                    entry.own,
                    own_channel,
                ),
            )


def _for_sending(entry: Entry, settings: Settings, picture: Picture) -> dict[str, Any]:
    """Those of the settings that the link has."""
    if entry.scheme == PACKETS:
        return only(packer.USAGE.options, settings) | {"scheme": PACKETS}
    scheme = SCHEMES[entry.scheme]
    shared = [o for o in sender.OPTIONS if COMPLEX in scheme.versions or o is not sender.MODULATION]
    options = PLAN_OPTIONS if entry.own is not None else [*shared, *scheme.sender_options]
    ratio = settings.get(SYMBOLS_PER_SAMPLE.name)
    budget = {"symbols": max(int(ratio * picture.size + 1e-6), 1)} if ratio else {}
    return only(options, settings) | budget | {"scheme": entry.scheme}


def _check(sending: dict[str, Any], entry: Entry, picture: Picture, channel: str | None) -> None:
    if entry.scheme == PACKETS:
        packer_of(sending).check(picture)
    elif Sender(**sending).is_complex and channel and entry.own is None:
        Channel(channel)(np.empty(0, np.complex64))

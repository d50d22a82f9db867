"""Which carrier the settings ask for, and which a recording may hold."""

import dataclasses
from typing import Any

from jscd.carriers.base import Carrier, Medium
from jscd.carriers.registry import CARRIERS, carrier_named, choices_of, usual_carriers
from jscd.errors import InputError
from jscd.io.picture_files import MAX_SIZE
from jscd.io.radios.radio import DEVICE
from jscd.io.recordings.formats import FORMAT, IQ_FILES, PIPE, SOUND_FILES, format_of
from jscd.io.recordings.reading import Recording
from jscd.modes import MODE, Mode, mode_for
from jscd.options import Option, Settings, Usage, choice, switch

CARRIER = choice("carrier", CARRIERS.keys(), None, "the waveform, by name")
AUDIO = switch(
    "audio",
    "sound within 300 to 2,700 Hz, with SNRs in 2.5 kHz. tx then defaults to hybrid, 36 seconds "
    "and a floor of 0.5 dB. rx takes a sound file so, unless --symbol-rate or --sps is given",
)
SOUND_CARD = Option(
    "sound_card",
    str,
    None,
    "NAME",
    "in place of a file: `default`, or a name from `jscd doctor` or `aplay -L`",
)
FRAMED_OUTPUT = switch(
    "framed", "write bytes with sync words for a binary modem of your own, the first bit highest"
)
FRAMED_INPUT = choice(
    "framed",
    ("soft", "bytes"),
    None,
    "the files are what another modem heard of `tx --framed`: soft values or bits, however "
    "they are stored",
)
USAGE = Usage("", (MODE, CARRIER, AUDIO, SOUND_CARD, FRAMED_OUTPUT))


Kinds = list[type[Carrier]]
"""Carriers that take the same samples. The first is the one to send."""


def mode_asked_for(settings: Settings, packets: bool) -> Mode | None:
    """With no size of its own, if the settings give one."""
    mode = mode_for(MODE.of(settings), packets)
    return dataclasses.replace(mode, pixels=None) if mode and MAX_SIZE.name in settings else mode


def carriers_asked_for(settings: Settings, files: str, has_files: bool) -> list[Kinds]:
    """By name, mode or medium, if at all. It refuses all but one place for the samples.

    A mode gives a choice for each of its media, unless the place tells which.
    """
    has_radio, has_card = DEVICE.name in settings, SOUND_CARD.name in settings
    if has_files + has_radio + has_card != 1:
        raise InputError(f"give either {files} or --device ARGS or --sound-card NAME")
    wishes: dict[str, Any] = {
        "--sound-card": has_card and Medium.SOUND,
        "--audio": AUDIO.of(settings) and Medium.SOUND,
        "--framed": settings.get("framed") and Medium.BITS,
        "--device": has_radio and Medium.BASEBAND,
    }
    media = {flag: medium for flag, medium in wishes.items() if medium}
    choices, mode = list(map(usual_carriers, media.values()))[:1], mode_asked_for(settings, False)
    if name := CARRIER.of(settings):
        choices, flag = [[carrier_named(name)]], f"--carrier {name}"
    elif mode:
        choices, flag = _of_medium(choices_of(mode), *media.values()), f"--mode {mode.name}"
    media |= {flag: choices[0][0].MEDIUM} if name or mode else {}
    if len(set(media.values())) > 1:
        each = (f"{flag} is for {medium.name.lower()}" for flag, medium in media.items())
        raise InputError(", and ".join(each))
    return choices


def carrier_for_output(choices: list[Kinds], path: str | None, settings: Settings) -> type[Carrier]:
    """A file holds sound if it can, unless its format is one of I and Q."""
    is_iq = format_of("" if path in (None, PIPE) else str(path), FORMAT.of(settings)) in IQ_FILES
    choices = _of_medium(choices, Medium.BASEBAND) if is_iq else choices
    choices = bits_in(path or "", choices, settings) or choices
    return (choices or [usual_carriers(Medium.BASEBAND)])[0][0]


def bits_in(path: str, choices: list[Kinds], settings: Settings) -> list[Kinds]:
    """The choices of bits, if there is no other or the file is a .bin of no given format."""
    bits = [kinds for kinds in choices if kinds[0].MEDIUM is Medium.BITS]
    is_named = path.lower().endswith(".bin") and not FORMAT.of(settings)
    return bits if is_named or bits == choices else []


def carriers_in(recording: Recording, choices: list[Kinds], settings: Settings) -> Kinds:
    """What to listen for, the likeliest first. Two channels may be I and Q, or stereo."""
    choices = [kinds for kinds in choices if kinds[0].MEDIUM is not Medium.BITS]
    if not choices:
        choices = [usual_carriers(Medium.BASEBAND)]
        if not ("sps" in settings or "symbol_rate" in settings):
            choices.append(usual_carriers(Medium.SOUND))
    elif recording.centre or "offset" in settings or "freq" in settings:
        choices = choices[::-1]
    if recording.sample_type.is_real:
        return _of_medium(choices, Medium.SOUND)[0]
    if recording.format not in SOUND_FILES:
        return _of_medium(choices, Medium.BASEBAND)[0]
    return [
        k for kinds in choices if _fits(kinds[0], recording, settings) for k in kinds
    ] or choices[0]


def _of_medium(choices: list[Kinds], *media: Medium) -> list[Kinds]:
    """Those of such a medium, or all if there are none."""
    return [kinds for kinds in choices if kinds[0].MEDIUM in media] or choices


def _fits(kind: type[Carrier], recording: Recording, settings: Settings) -> bool:
    try:
        kind(rate=kind.rate_set_by(settings) or recording.rate)
    except InputError:
        return False
    return True

"""Which carrier the settings ask for, and which a recording may hold."""

from typing import Any

from jscd.carriers.base import Carrier, Medium
from jscd.carriers.registry import CARRIERS, carrier_named, usual_carrier
from jscd.errors import InputError
from jscd.io.radios.radio import DEVICE
from jscd.io.recordings.formats import SOUND_FILES
from jscd.io.recordings.reading import Recording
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
    "in place of a file: `default`, or a name from `aplay -L`; it implies --audio",
)
FRAMED_OUTPUT = switch(
    "framed", "write bytes with sync words for a binary modem of your own, the first bit highest"
)
FRAMED_INPUT = choice(
    "framed",
    ("soft", "bytes"),
    None,
    "the files are what another modem heard of `tx --framed`: a float32 a symbol, or bits",
)
USAGE = Usage("", (CARRIER, AUDIO, SOUND_CARD, FRAMED_OUTPUT))


def carrier_asked_for(settings: Settings, files: str, has_files: bool) -> type[Carrier] | None:
    """By name or by medium, if at all. It refuses all but one place for the samples."""
    has_radio, has_card = DEVICE.name in settings, SOUND_CARD.name in settings
    if has_files + has_radio + has_card != 1:
        raise InputError(f"give either {files} or --device ARGS or --sound-card NAME")
    named = carrier_named(settings[CARRIER.name]) if CARRIER.name in settings else None
    wishes: dict[str, Any] = {
        "--sound-card": has_card and Medium.SOUND,
        "--audio": AUDIO.of(settings) and Medium.SOUND,
        "--framed": settings.get("framed") and Medium.BITS,
        "--device": has_radio and Medium.BASEBAND,
        f"--carrier {settings.get(CARRIER.name)}": named and named.MEDIUM,
    }
    media = {flag: medium for flag, medium in wishes.items() if medium}
    if len(set(media.values())) > 1:
        each = (f"{flag} is for {medium.name.lower()}" for flag, medium in media.items())
        raise InputError(", and ".join(each))
    return named or next(map(usual_carrier, media.values()), None)


def carriers_in(recording: Recording, settings: Settings) -> list[type[Carrier]]:
    """Those to listen for, the likeliest first. Two channels may be I and Q, or stereo."""
    baseband, sound = usual_carrier(Medium.BASEBAND), usual_carrier(Medium.SOUND)
    if "sps" in settings or "symbol_rate" in settings:
        return [baseband]
    if recording.sample_type.is_real:
        return [sound]
    kinds = [baseband, sound] if recording.format in SOUND_FILES else []
    return [kind for kind in kinds if _fits(kind, recording, settings)] or [baseband]


def _fits(kind: type[Carrier], recording: Recording, settings: Settings) -> bool:
    try:
        kind(rate=kind.rate_set_by(settings) or recording.rate)
    except InputError:
        return False
    return True

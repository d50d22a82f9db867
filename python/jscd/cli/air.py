"""The options of tx and rx that describe the baseband and the radio."""

import argparse
from typing import Any, NamedTuple

from jscd import checks
from jscd.carriers.single.carrier import SingleCarrier
from jscd.errors import InputError
from jscd.io.radios.radio import Settings
from jscd.io.recordings.formats import FORMATS
from jscd.schemes.budget import USUAL_SYMBOL_RATE

_SPS = 4


class Rates(NamedTuple):
    """Samples a symbol, and samples a second."""

    sps: float
    rate: float

    @property
    def symbol_rate(self) -> float:
        """Symbols a second."""
        return self.rate / self.sps


def add_air_options(parser: argparse.ArgumentParser, default_gain: str) -> None:
    """Adds the flags that tx and rx share."""
    group = parser.add_argument_group("baseband and radio")
    group.add_argument(
        "--sps",
        type=checks.quantity,
        metavar="N",
        help="samples a symbol, 2 or more, whole or not (default: from the rates, or 4)",
    )
    group.add_argument(
        "--rate",
        type=checks.quantity,
        metavar="HZ",
        help="samples a second (default: the recording's own; a radio's nearest to 2M; "
        "48k for audio)",
    )
    group.add_argument(
        "--symbol-rate",
        type=checks.quantity,
        metavar="BAUD",
        help=f"symbols a second (default: {USUAL_SYMBOL_RATE})",
    )
    group.add_argument(
        "--format",
        choices=FORMATS,
        help="of the samples (default: by the file's ending; cf32 for a pipe, or with --audio wav "
        "or mono16)",
    )
    group.add_argument(
        "--device", metavar="ARGS", help="a SoapySDR radio, such as driver=rtlsdr or driver=hackrf"
    )
    group.add_argument(
        "--freq", type=checks.quantity, metavar="HZ", help="the signal's frequency, such as 434.5M"
    )
    group.add_argument(
        "--gain",
        type=checks.quantity,
        metavar="DB",
        help=f"the radio's gain (default: {default_gain})",
    )
    group.add_argument("--antenna", metavar="NAME", help="the radio's port (default: its own)")
    group.add_argument(
        "--ppm",
        type=checks.quantity,
        default=0.0,
        help="how much too fast the radio's crystal runs",
    )
    group.add_argument(
        "--stream-args",
        default="",
        metavar="ARGS",
        help="for the driver's stream, such as buffers=30",
    )


def add_audio_options(parser: argparse.ArgumentParser, meaning: str) -> argparse._ArgumentGroup:
    """Adds --audio, with that meaning, and --sound-card."""
    group = parser.add_argument_group("voice radios")
    group.add_argument("--audio", action="store_true", help=meaning)
    group.add_argument(
        "--sound-card",
        metavar="NAME",
        help="in place of a file: `default`, or a name from `aplay -L`; it implies --audio",
    )
    return group


def settle_ends(args: argparse.Namespace, files: str, has_files: bool) -> None:
    """Refuses all but one place for the samples, and one waveform."""
    if has_files + bool(args.device) + (args.sound_card is not None) != 1:
        raise InputError(f"give either {files} or --device ARGS or --sound-card NAME")
    args.audio |= args.sound_card is not None
    if args.audio and (args.device or args.framed):
        raise InputError("--audio is for files and sound cards, and not for --device or --framed")


def carrier_settings(args: argparse.Namespace, rates: Rates) -> dict[str, Any]:
    """The carrier's keywords."""
    given = {option.name: getattr(args, option.name, None) for option in SingleCarrier.OPTIONS}
    return given | {"sps": rates.sps, "symbol_rate": rates.symbol_rate}


def rates_of(args: argparse.Namespace, own_rate: float | None = None) -> Rates:
    """Any two of --sps, --rate and --symbol-rate give the third. `own_rate` is the input's."""
    sps, rate, symbol_rate = (
        None if value is None else checks.number(name, value, 1, 1e9)
        for name, value in (
            ("sps", args.sps),
            ("rate", args.rate),
            ("symbol-rate", args.symbol_rate),
        )
    )
    if sps and rate and symbol_rate and abs(sps * symbol_rate / rate - 1) > 1e-6:
        raise InputError(
            f"--rate {rate:g} is not --sps {sps:g} times --symbol-rate {symbol_rate:g}"
        )
    if sps and symbol_rate:
        return Rates(sps, sps * symbol_rate)
    if rate := rate or own_rate:
        symbol_rate = symbol_rate or USUAL_SYMBOL_RATE
        if not sps and rate < 2 * symbol_rate:
            raise InputError(
                f"{rate:g} samples a second are too few for {symbol_rate:g} Bd: give --symbol-rate"
            )
        return Rates(sps or rate / symbol_rate, rate)
    return Rates(sps or _SPS, (sps or _SPS) * (symbol_rate or USUAL_SYMBOL_RATE))


def radio_of(args: argparse.Namespace) -> Settings:
    """The radio's settings. It chooses its own rate unless the options do."""
    if args.freq is None:
        raise InputError("--device needs --freq")
    rate = rates_of(args).rate if args.rate or (args.sps and args.symbol_rate) else None
    return Settings(
        args.device, args.freq, rate, args.gain, args.antenna, args.ppm, args.stream_args
    )

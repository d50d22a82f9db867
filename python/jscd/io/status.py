"""Figures in words, and a picture's rank among the versions of it."""

import logging
from typing import Any

from jscd.text import printable

_LONG_SECONDS = 120

_log = logging.getLogger(__name__)


def describe(status: dict[str, Any]) -> str:
    """One line for a person."""
    words = _label_in_words(status)
    words.append(f"{status['width']}x{status['height']}")
    if "scheme" in status:
        words.append(f"{status['scheme']}/{status.get('decoder')}")
    for unit in "layers", "packets":
        if (good := status.get(f"{unit}_good")) is not None:
            words.append(f"{good} of {good + status[f'{unit}_lost']} {unit}")
    if "packets_heard" in status:
        words.append(f"{status['packets_heard']} packets")
    if status.get("packets_wanted"):
        words.append(f"the next step needs {status['packets_wanted']}")
    if status.get("packets_doubtful"):
        words.append(f"{status['packets_doubtful']} in doubt")
    if "analog" in status:
        words.append(f"{status['analog']:.0%} of the analog detail")
    if "bit_error_rate" in status:
        words.append(f"{status['bit_error_rate']:.2%} bit errors")
    if "snr" in status:
        words.append(snr_in_words(status))
    if "frequency" in status:
        words.append(f"at {status['frequency'] / 1e6:.4f} MHz")
    elif "offset_hz" in status:
        words.append(f"at {round(status['offset_hz']):+d} Hz")
    if "psnr" in status:
        words.append(f"PSNR {status['psnr']:.2f} dB")
    if "psnr_mean" in status:
        words.append(f"mean {status['psnr_mean']:.2f} dB")
    return ", ".join(words)


def describe_wait(status: dict[str, Any]) -> str:
    """One line on a signal that has given no picture yet."""
    words = _label_in_words(status) + ([snr_in_words(status)] if "snr" in status else [])
    if "floor" in status:
        words.append(f"its floor is about {status['floor']:.0f} dB")
    if "gathered" in status:
        words.append(f"{status['gathered']:.0%} of what a first picture needs has come")
    return ", ".join(words)


def _label_in_words(status: dict[str, Any]) -> list[str]:
    forms = {"callsign": "{}", "number": "no. {}", "caption": '"{}"'}
    return [printable(form.format(status[key])) for key, form in forms.items() if status.get(key)]


def snr_in_words(status: dict[str, Any]) -> str:
    """A status with a `bandwidth` has its SNR in that many hertz."""
    if "bandwidth" in status:
        return f"SNR {status['snr']:.1f} dB in {status['bandwidth'] / 1000:g} kHz"
    return f"Es/N0 {status['snr']:.1f} dB"


def level_in_words(dbfs: float) -> str:
    """The level in words, and as a bar of 5 dB a mark."""
    marks = round(min(max(dbfs + 60, 0), 60) / 5)
    return f"level {dbfs:.0f} dBFS [{'#' * marks:<12}]"


def air_time(symbols: int, symbol_rate: float) -> str:
    """The symbols and their seconds, in words."""
    return f"{symbols} symbols, {symbols / symbol_rate:.2f} s of air time at {symbol_rate:g} Bd"


def warn_if_long(name: object, symbols: int, symbol_rate: float) -> None:
    """Warns of a pass of minutes, which a phone's photograph takes by default."""
    if (seconds := symbols / symbol_rate) >= _LONG_SECONDS:
        _log.warning(
            "%s takes %.0f minutes of air time at %g Bd; --max-size or --symbols shortens it",
            name,
            seconds / 60,
            symbol_rate,
        )


def merit(status: dict[str, Any]) -> tuple[float, float, bool]:
    """Greater for the better picture of a stream: further on, less in doubt, and then sharpened."""
    progress, doubtful = (status.get(key) for key in ("progress", "packets_doubtful"))
    return (
        progress if isinstance(progress, int | float) else 0,
        -doubtful if isinstance(doubtful, int) else 0,
        not status.get("rough"),
    )

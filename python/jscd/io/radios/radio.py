"""Opening and tuning a radio. Drivers ignore bad settings, so each is checked and read back."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from jscd.errors import InputError
from jscd.io.radios import soapy
from jscd.io.radios.soapy import Range, SoapyError
from jscd.io.sampling import FREQ, PPM, RATE
from jscd.options import Option, Settings, Usage, number

DEVICE = Option("device", str, None, "ARGS", "a SoapySDR radio, such as driver=rtlsdr")
GAIN = number(
    "gain", (-200, 200), None, "DB", "the radio's (default: its lowest to send, and else automatic)"
)
ANTENNA = Option("antenna", str, None, "NAME", "the radio's port (default: its own)")
STREAM_ARGS = Option("stream_args", str, "", "ARGS", "for the driver's stream, such as buffers=30")
USAGE = Usage("a radio", (DEVICE, FREQ, RATE, GAIN, ANTENNA, PPM, STREAM_ARGS))

_USUAL_RATE = 2e6
_LOWEST_FREQUENCY = 100e3  # under every amateur band, and over every frequency in megahertz
_GAIN_STEP = 3  # dB that a driver may round by
_CLOSE_SECONDS = 2

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RadioSettings:
    """Which radio to open, and how to tune it. Frequencies and rates are in hertz, gains in dB."""

    device: str
    """SoapySDR's arguments, such as `driver=rtlsdr`."""
    frequency: float
    rate: float | None = None
    """By default the one nearest to 2e6 that the radio offers."""
    gain: float | None = None
    """By default the lowest for sending, and automatic for receiving."""
    antenna: str | None = None
    ppm: float = 0
    """How much too fast the radio's crystal runs."""
    stream_arguments: str = ""

    def __post_init__(self) -> None:
        # With no driver named, SoapySDR would ask every one it has, some of them over the network.
        items = (item.partition("=") for item in self.device.split(","))
        if not any(key.strip() == "driver" and name.strip() for key, _, name in items):
            raise InputError(f"device must name a driver, as in driver=rtlsdr, not {self.device}")
        FREQ.parse(self.frequency)
        PPM.parse(self.ppm)
        GAIN.of({GAIN.name: self.gain})

    @classmethod
    def among(cls, settings: Settings, rate: float | None) -> "RadioSettings":
        """From the options' values."""
        if FREQ.name not in settings:
            raise InputError("--device needs --freq")
        device, frequency, _, *rest = (option.of(settings) for option in USAGE.options)
        return cls(device or "", frequency, rate, *rest)


class Radio:
    """An open radio at its rate and on its antenna. Every failure is an InputError."""

    def __init__(self, settings: RadioSettings, direction: int) -> None:
        self.settings, self._sends = settings, direction == soapy.TX
        with self.blaming(
            "cannot be opened (is its SoapySDR driver installed, and is it plugged in?)"
        ):
            self.device = soapy.Device(settings.device, direction)
        self._is_open = True
        try:
            self._set_up()
        except BaseException:
            self.close()
            raise

    @contextmanager
    def blaming(self, what: str) -> Iterator[None]:
        """Turns a SoapyError into one line that names the radio."""
        try:
            yield
        except SoapyError as error:
            raise InputError(f"device {self.settings.device} {what}: {error}") from None

    def tune(self, beside: float = 0) -> None:
        """Tunes to `beside` hertz above the frequency of its settings."""
        wanted = self.settings.frequency
        frequency = (wanted + beside) / (1 + 1e-6 * self.settings.ppm)
        with self.blaming(f"refuses --freq {wanted:g}"):
            if not (ranges := self.device.ranges("Frequency")):  # as a sound card has it
                return self.device.set("Frequency", frequency)
            if wanted < _LOWEST_FREQUENCY < max(most for _, most in ranges) / 10:
                raise SoapyError(f"it is in hertz; for megahertz, write {wanted:g}M")
            # A receiver may hear more than it lists, as an RTL-SDR does by direct sampling.
            if self._sends or frequency <= 0 or (beside and _is_within(wanted, ranges)):
                _require_within(frequency, ranges, "Hz")
            self._try("Frequency", frequency, 100 + 1e-6 * frequency, ranges)
        return None

    def close(self) -> None:
        """Frees the radio. It waits only briefly, since an unplugged one's driver may hang."""

        def close() -> None:
            with suppress(SoapyError):
                self.device.close()

        if self._is_open:
            self._is_open, closing = False, threading.Thread(target=close, daemon=True)
            closing.start()
            closing.join(_CLOSE_SECONDS)

    def _set_up(self) -> None:
        settings, device = self.settings, self.device
        with self.blaming(f"cannot {'transmit' if self._sends else 'receive'}"):
            if not device.has_channel():
                raise SoapyError("it has no such channel")
        with self.blaming(f"refuses --rate {settings.rate or _USUAL_RATE:g}"):
            self.rate = self._set_rate()
        if settings.antenna:
            with self.blaming(f"refuses --antenna {settings.antenna}"):
                if (names := device.names("Antennas")) and settings.antenna not in names:
                    raise SoapyError(f"it has {', '.join(names)}")
                device.set_antenna(settings.antenna)

    def _set_rate(self) -> float:
        ranges, rate = self.device.ranges("SampleRate"), self.settings.rate
        if rate is None:
            nearest = [min(max(_USUAL_RATE, least), most) for least, most in ranges] or [
                _USUAL_RATE
            ]
            rate = min(nearest, key=lambda offered: abs(offered - _USUAL_RATE))
        self._try("SampleRate", rate, 5e-5 * rate, ranges)
        return rate

    def _try(self, setting: str, hertz: float, tolerance: float, ranges: list[Range]) -> None:
        """A driver's list may leave out what it takes, so it serves only to explain a refusal."""
        try:
            self.device.set(setting, hertz)
            if abs((actual := self.device.get(setting)) - hertz) > tolerance:
                raise SoapyError(f"it stays at {actual:.0f} Hz")
        except SoapyError:
            _require_within(hertz, ranges, "Hz")
            raise

    def set_gain(self) -> None:
        """Sets the gain. Call it after tune(), since its range can depend on the frequency."""
        gain = self.settings.gain
        with self.blaming(
            "refuses its lowest gain" if gain is None else f"refuses --gain {gain:g}"
        ):
            if not self._sends:
                self.device.set_automatic_gain(gain is None)
                if gain is None:
                    return
            ranges = self.device.ranges("Gain")
            gain = ranges[0].least if gain is None else gain
            _require_within(gain, ranges, "dB")
            self.device.set("Gain", gain)
            actual = self.device.get("Gain")
            if self._sends and actual > gain + _GAIN_STEP:
                raise SoapyError(f"it stays at {actual:g} dB")
            if abs(actual - gain) > _GAIN_STEP:
                _log.warning("the radio reports a gain of %g dB, not %g", actual, gain)
            if "IFGR" in self.device.names("Gains"):
                _log.warning("on an SDRplay the gain is a reduction: a larger one gives less")


def _is_within(value: float, ranges: list[Range]) -> bool:
    return not ranges or any(least <= value <= most for least, most in ranges)


def _require_within(value: float, ranges: list[Range], unit: str) -> None:
    if not _is_within(value, ranges):
        spans = (f"{least:g}" + f" to {most:g}" * (most != least) for least, most in sorted(ranges))
        raise SoapyError(f"it takes {', '.join(spans)} {unit}")

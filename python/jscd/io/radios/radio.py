"""Opening and tuning a radio. Drivers ignore bad settings, so each is checked and read back."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from jscd import checks
from jscd.errors import InputError
from jscd.io.radios import soapy
from jscd.io.radios.soapy import Range, SoapyError

_USUAL_RATE = 2e6
_LOWEST_FREQUENCY = 100e3  # under every amateur band, and over every frequency in megahertz
_GAIN_STEP = 3  # dB that a driver may round by
_CLOSE_SECONDS = 2

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Settings:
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
        checks.number("freq", self.frequency, 1, 1e12)
        checks.number("ppm", self.ppm, -1000, 1000)
        if self.gain is not None:
            checks.number("gain", self.gain, -200, 200)


class Radio:
    """An open radio at its rate and on its antenna. Every failure is an InputError."""

    def __init__(self, settings: Settings, direction: int) -> None:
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
            _require_within(frequency, ranges, "Hz")
            self.device.set("Frequency", frequency)
            if abs((actual := self.device.get("Frequency")) - frequency) > 100 + 1e-6 * frequency:
                raise SoapyError(f"it stays at {actual:.0f} Hz")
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

    def abandon(self) -> None:
        """Leaves it open for good: closing it under a call that hangs would crash."""
        self._is_open = False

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
        _require_within(rate, ranges, "Hz")
        self.device.set("SampleRate", rate)
        if abs((actual := self.device.get("SampleRate")) / rate - 1) > 5e-5:
            raise SoapyError(f"it would run at {actual:g}")
        return rate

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


def _require_within(value: float, ranges: list[Range], unit: str) -> None:
    if ranges and not any(least <= value <= most for least, most in ranges):
        spans = (f"{least:g}" + f" to {most:g}" * (most != least) for least, most in sorted(ranges))
        raise SoapyError(f"it takes {', '.join(spans)} {unit}")

"""Radios, through gr-soapy."""

from dataclasses import dataclass
from typing import Any

from jscd.errors import InputError


@dataclass(frozen=True)
class Radio:
    device: str
    """SoapySDR's arguments, such as `driver=rtlsdr`."""
    frequency: float
    rate: float
    gain: float | None = None
    antenna: str | None = None

    def __post_init__(self) -> None:
        # With no driver named, SoapySDR would ask every one it has, some of them over the network.
        if not any(
            item.strip().startswith("driver=") and item.strip()[7:]
            for item in self.device.split(",")
        ):
            raise InputError(f"device must name a driver, as in driver=rtlsdr, not {self.device}")

    def source(self) -> Any:
        return self._open("source")

    def sink(self) -> Any:
        return self._open("sink")

    def _open(self, kind: str) -> Any:
        from gnuradio import soapy

        step = "cannot be opened (is its SoapySDR driver installed, and is it plugged in?)"
        try:
            block = getattr(soapy, kind)(self.device, "fc32", 1, "", "", [""], [""])
            step = f"refuses --rate {self.rate:g}"
            block.set_sample_rate(0, self.rate)
            if abs((actual := block.get_sample_rate(0)) / self.rate - 1) > 5e-5:
                raise ValueError(f"it would run at {actual:g}")
            step = f"refuses --freq {self.frequency:g}"
            block.set_frequency(0, self.frequency)
            if self.antenna:
                step = f"refuses --antenna {self.antenna}"
                block.set_antenna(0, self.antenna)
            step = f"refuses --gain {self.gain}"
            if kind == "source" and block.has_gain_mode(0):
                block.set_gain_mode(0, self.gain is None)
            if self.gain is not None:
                block.set_gain(0, self.gain)
            elif kind == "sink":
                block.set_gain(0, block.get_gain_range(0).minimum())
        except (RuntimeError, ValueError, IndexError) as error:
            raise InputError(f"device {self.device} {step}: {error}") from None
        return block

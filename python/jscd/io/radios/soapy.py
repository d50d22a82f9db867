"""The part of SoapySDR's C interface that is needed, for channel 0 in one direction."""

import ctypes
import ctypes.util
import functools
import sys
from ctypes import POINTER, byref, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, NamedTuple

from jscd.arrays import Samples

TX, RX = 0, 1
TIMEOUT, OVERFLOW, UNDERFLOW = -1, -4, -7

_END_BURST = 2


class SoapyError(Exception):
    """What the driver said."""


class Range(NamedTuple):
    """The least and the most that a setting takes."""

    least: float
    most: float


class _Range(ctypes.Structure):
    _fields_ = tuple((name, c_double) for name in ("minimum", "maximum", "step"))


class _Kwargs(ctypes.Structure):
    _fields_ = (("size", c_size_t), ("keys", c_void_p), ("values", c_void_p))


@functools.cache
def _library() -> ctypes.CDLL:
    # conda and Homebrew keep theirs where the system does not look.
    places = [Path(prefix, "lib") for prefix in (sys.prefix, "/opt/homebrew")]
    nearby = (str(path) for place in places for path in sorted(place.glob("libSoapySDR.*[b0-9]")))
    try:
        name = ctypes.util.find_library("SoapySDR") or next(nearby, "libSoapySDR.so.0.8")
        library = ctypes.CDLL(name)
    except OSError:
        raise SoapyError("SoapySDR is not installed") from None
    if not hasattr(library, "SoapySDR_free"):
        raise SoapyError("SoapySDR 0.8 or later is needed")
    library.SoapySDRDevice_lastError.restype = library.SoapySDR_errToStr.restype = c_char_p
    library.SoapySDRKwargs_fromString.restype = _Kwargs
    return library


def _call(name: str, result: Any, *arguments: Any) -> Any:
    function = _library()[f"SoapySDRDevice_{name}"]  # a copy, so threads do not share its type
    function.restype = result
    value = function(*arguments)
    _raise_any_error()
    return value


def _raise_any_error() -> None:
    if problem := _library().SoapySDRDevice_lastError():
        raise SoapyError(problem.decode(errors="replace"))


def describe(code: int) -> str:
    """A stream's error code in words."""
    return _library().SoapySDR_errToStr(code).decode().lower().replace("_", " ")


class Device:
    """An open radio. Every method raises SoapyError if the driver throws."""

    def __init__(self, arguments: str, direction: int) -> None:
        self._device = c_void_p(_call("makeStrArgs", c_void_p, arguments.encode(errors="replace")))
        if not self._device:
            raise SoapyError("no such device")
        self._channel = self._device, c_int(direction), c_size_t(0)
        self._stream: c_void_p | None = None

    def has_channel(self) -> bool:
        """Whether it works in this direction."""
        return _call("getNumChannels", c_size_t, *self._channel[:2]) > 0

    def get(self, setting: str) -> float:
        """The present value of a `setting`: SampleRate or Frequency in hertz, or Gain in dB."""
        return _call(f"get{setting}", c_double, *self._channel)

    def set(self, setting: str, value: float) -> None:
        """Changes a setting; see get(). A driver may ignore it in silence."""
        _call(
            f"set{setting}",
            c_int,
            *self._channel,
            c_double(value),
            *[None] * (setting == "Frequency"),
        )

    def ranges(self, setting: str) -> list[Range]:
        """The values that a setting takes; see get(). A driver may list none."""
        if setting == "Gain":
            found = [_call("getGainRange", _Range, *self._channel)]
        else:
            found = self._list(f"get{setting}Range", _Range)
        return [Range(each.minimum, each.maximum) for each in found]

    def names(self, things: str) -> list[str]:
        """The names of its `things`, which are Antennas or Gains."""
        return [name.decode(errors="replace") for name in self._list(f"list{things}", c_char_p)]

    def set_antenna(self, name: str) -> None:
        """Chooses one of names("Antennas")."""
        _call("setAntenna", c_int, *self._channel, name.encode(errors="replace"))

    def set_automatic_gain(self, is_on: bool) -> None:
        """Turns the automatic gain on or off, if the radio has one."""
        if _call("hasGainMode", c_bool, *self._channel):
            _call("setGainMode", c_int, *self._channel, c_bool(is_on))

    def start(self, arguments: str) -> None:
        """Sets up a stream of complex64, and activates it."""
        settings = _library().SoapySDRKwargs_fromString(arguments.encode(errors="replace"))
        channels = byref(c_size_t(0)), c_size_t(1)
        stream = _call(
            "setupStream", c_void_p, *self._channel[:2], b"CF32", *channels, byref(settings)
        )
        self._stream = c_void_p(stream)
        when = c_int(0), ctypes.c_longlong(0), c_size_t(0)
        if code := _call("activateStream", c_int, self._device, self._stream, *when):
            raise SoapyError(describe(code))

    def transfer(self, samples: Samples, seconds: float, ends_burst: bool = False) -> int:
        """Reads into the array or writes it. Returns how many samples, or a negative code."""
        is_reading, time = self._channel[1].value == RX, ctypes.c_longlong(0)
        # One call as a rule: after each, this thread must wait its turn for the GIL.
        count = getattr(_library(), f"SoapySDRDevice_{'read' if is_reading else 'write'}Stream")(
            self._device,
            self._stream,
            byref(c_void_p(samples.ctypes.data)),
            c_size_t(samples.size),
            byref(c_int(_END_BURST * ends_burst)),
            byref(time) if is_reading else time,
            ctypes.c_long(round(1e6 * seconds)),
        )
        if count < 0:
            _raise_any_error()
        return count

    def close(self) -> None:
        """Ends the stream, if there is one, and frees the radio."""
        try:
            if stream := self._stream:
                _call(
                    "deactivateStream", c_int, self._device, stream, c_int(0), ctypes.c_longlong(0)
                )
                _call("closeStream", c_int, self._device, stream)
        finally:
            _call("unmake", c_int, self._device)

    def _list(self, name: str, item: Any) -> list[Any]:
        count = c_size_t(0)
        items = _call(name, POINTER(item), *self._channel, byref(count))
        return items[: count.value] if items else []

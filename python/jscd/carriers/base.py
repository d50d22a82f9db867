"""What a carrier is."""

import enum
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np

from jscd.carriers.listener import Listener
from jscd.carriers.piece import Piece as Piece  # release 1.1 had it here
from jscd.carriers.resampler import Mixer
from jscd.errors import InputError
from jscd.io.recordings.reading import Recording
from jscd.io.sampling import RATE
from jscd.options import Option, Settings, Usage, only, parse_options
from jscd.schemes.budget import SYMBOL_RATE

_TONE_HERTZ, _FULL_SCALE = 1500, 0.9


class Medium(enum.Enum):
    """What a carrier's samples are. The values are the kinds of NumPy's types that it hears."""

    BASEBAND = "c"
    SOUND = "fic"
    BITS = "fiub"


class Carrier(ABC):
    """One way across the air. A subclass is made with its OPTIONS as keywords."""

    NAME: ClassVar[str]
    MEDIUM: ClassVar[Medium] = Medium.BASEBAND
    OPTIONS: ClassVar[tuple[Option, ...]] = ()
    SENDER_OPTIONS: ClassVar[tuple[Option, ...]] = ()
    """Those of them that a listener has no use for."""
    LISTENER_OPTIONS: ClassVar[tuple[Option, ...]] = ()
    """Those of them that a sender has no use for."""
    PLAN: ClassVar[Mapping[str, Any]] = {}
    """The settings of a Sender that it has other defaults for."""
    SENT_BY: ClassVar[str] = ""
    """If it only receives: what sends its signal, in words."""

    symbol_rate: float
    """Air symbols a second."""
    rate: float
    """Samples a second."""
    bandwidth: float
    """The hertz that the signal fills."""
    frame_seconds: float
    """The length of a frame, at the most."""
    is_complex: bool = True
    """Whether it takes complex symbols, and not +1 and -1."""
    reach: float
    """The lowest Es/N0 on the air at which its listener works, in dB."""

    def __init__(self, **options: Any) -> None:
        self.options = parse_options(self.OPTIONS, options, f"the {self.NAME} carrier")
        if SYMBOL_RATE in self.OPTIONS:
            self.symbol_rate = self.options[SYMBOL_RATE.name]

    @property
    def snr_bandwidth(self) -> float:
        """The hertz of noise that its SNRs are stated in."""
        return self.symbol_rate

    @classmethod
    def options_for(cls, sending: bool) -> list[Option]:
        """Those that a user may give at that end. Any modulation comes from share_modulation()."""
        others = cls.LISTENER_OPTIONS if sending else cls.SENDER_OPTIONS
        return [o for o in cls.OPTIONS if o not in others and o.name != "modulation"]

    @classmethod
    def usage(cls, sending: bool) -> Usage:
        """The same, with its name."""
        return Usage(f"the {cls.NAME} carrier", cls.options_for(sending))

    @classmethod
    def rate_set_by(cls, settings: Settings) -> float | None:
        """The samples a second that those settings leave no choice of."""
        return RATE.of(settings)

    @classmethod
    def tuned(cls, settings: Settings, rate: float | None, sending: bool) -> dict[str, Any]:
        """Its keywords among the settings, with a port's own `rate` unless they set another."""
        own = {RATE.name: rate} if rate and not cls.rate_set_by(settings) else {}
        return only(cls.options_for(sending), {**settings, **own})

    @classmethod
    def share_modulation(cls, modulation: str, has_bits: bool) -> tuple[dict[str, Any], str]:
        """Its own keywords for the modulation that was asked for, and the Sender's modulation.

        `has_bits` if the scheme can make a stream of bits.
        """
        if cls.is_complex:
            return {}, "auto" if modulation == "bpsk" else modulation
        if not has_bits or modulation != "bpsk":
            raise InputError("a binary modem takes only a scheme of bits, on bpsk")
        return {}, modulation

    @abstractmethod
    def snr_shift(self, snr: float) -> float:
        """The dB to add to that Es/N0 on the air, to get the one that the stream's symbols meet."""

    @abstractmethod
    def room(self, air_symbols: int) -> int:
        """The most of a stream's symbols that one pass carries in that much air time."""

    @abstractmethod
    def air_symbols(self, symbols: int) -> int:
        """The air time of one pass of a stream of that many."""

    @abstractmethod
    def send(self, stream: np.ndarray, gap: int = 0) -> Iterator[np.ndarray]:
        """One pass and then `gap` silent symbols, in short stretches that join the last pass's."""

    @abstractmethod
    def listener(self) -> Listener:
        """A new listener for what send() makes."""

    def morse(self, callsign: str) -> Iterator[np.ndarray]:
        """The call sign in Morse, for a listener with no computer."""
        raise InputError(f"the {self.NAME} carrier cannot send Morse")

    def tone(self, seconds: float) -> Iterator[np.ndarray]:
        """A steady tone at full scale, in short stretches."""
        if self.MEDIUM is Medium.BITS:
            raise InputError(f"the {self.NAME} carrier has no drive to set")
        is_sound = self.MEDIUM is Medium.SOUND
        mixer = Mixer(is_sound * _TONE_HERTZ / self.rate)
        for _ in range(10 * round(seconds)):
            samples = mixer.feed(np.full(round(self.rate / 10), _FULL_SCALE, np.float32))
            yield samples.real.copy() if is_sound else samples

    def why_no_frame(self, trouble: str | None, recording: Recording | None) -> str:
        """In words, given any trouble with the input's level, and the recording if it is one."""
        return f"no frame was found; {trouble or 'check the settings'}"

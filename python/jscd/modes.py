"""The modes: one word for a kind of radio, and the carrier and settings that suit it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from jscd.errors import InputError
from jscd.options import choice


@dataclass(frozen=True)
class Mode:
    """Any option that a user gives overrides its `settings`."""

    name: str
    summary: str
    carrier: str | None
    """None for packets."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    pixels: float | None = None
    """For each symbol, or each byte of packets, that a larger picture is scaled down to."""
    usual_snr: float = 10
    """What a simulation takes, in dB."""
    on_the_air: tuple[str, ...] = ()
    """For a mode of sound: the carriers that an SDR hears it as. The first is also sent."""
    for_a_chip: str | None = None
    """The carrier of the bits from which a chip makes the same signal."""
    for_a_tnc: bool = False
    """For a mode of packets: whether they go as AX.25 UI frames in KISS."""

    @property
    def defaults(self) -> dict[str, Any]:
        """Its settings, with pictures numbered from 1."""
        return {"number": 1, **self.settings}


# The sizes are from `python -m benchmarks.mode_sizes`. A floor is 5 dB under the design SNR.
MODES = {
    mode.name: mode
    for mode in (
        Mode(
            "ssb",
            "a voice transmitter on HF, which is limited by its peak power",
            "voice",
            {"design_snr": 1.5, "peak": 3.8},
            pixels=6,
            usual_snr=5,
            on_the_air=("usb", "lsb"),
        ),
        Mode(
            "fm",
            "an FM handheld",
            "voice",
            {"design_snr": 7, "peak": 6, "lead_in": 0.6},
            pixels=12,
            usual_snr=15,
            on_the_air=("nbfm",),
        ),
        Mode(
            "speaker",
            "a loudspeaker and a microphone",
            "room",
            {"design_snr": 3, "peak": 5},
            pixels=10,
        ),
        Mode("sdr", "a linear SDR", "single", {"scheme": "hybrid", "seconds": 4}, 5, usual_snr=5),
        Mode(
            "gmsk",
            "an FSK chip at 9,600 Bd (-o FILE.bin), or any saturated amplifier",
            "gmsk",
            {"design_snr": 2, "seconds": 20},
            pixels=3,
            usual_snr=3,
            for_a_chip="gmsk-bits",
        ),
        Mode(
            "fsk",
            "rx only: --framed bytes from any two-tone sender, as I and Q or FM audio",
            "fsk-audio",
            on_the_air=("fsk",),
        ),
        Mode("lora", "a LoRa chip", None, {"packets": 64, "packet_bytes": 223}, pixels=48),
        Mode(
            "tnc",
            "a packet radio's TNC, such as Direwolf",
            None,
            {"packets": 64},
            48,
            for_a_tnc=True,
        ),
    )
}
MODE = choice("mode", MODES.keys(), None, "your kind of radio; see the list below")


def add_mode(mode: Mode) -> None:
    """Raises InputError if another has its name."""
    if MODES.setdefault(mode.name, mode) is not mode:
        raise InputError(f"the mode {mode.name} exists already")


def modes_in_words(packets: bool | None = None) -> str:
    """A line for each mode of packets, of samples, or of either."""
    modes = [mode for mode in MODES.values() if packets in (None, mode.carrier is None)]
    lines = (f"  {m.name:9} {m.summary}{'' if m.carrier else ', with pack'}" for m in modes)
    return "\n".join(["modes:", *lines])


def mode_for(mode: str | Mode | None, packets: bool) -> Mode | None:
    """The mode of that name, if one is named. Raises InputError for one of the other kind."""
    if not mode:
        return None
    found = mode if isinstance(mode, Mode) else MODES[MODE.parse(mode)]
    if packets != (found.carrier is None):
        verbs = "tx and rx" if packets else "pack and unpack"
        raise InputError(f"the mode {found.name} is for {verbs}")
    return found

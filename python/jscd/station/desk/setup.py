"""A desk's settings: what it was started with, over what it has kept, and what each job gets."""

from collections.abc import Sequence
from typing import Any

from jscd import labels
from jscd.carriers.registry import CARRIERS
from jscd.errors import InputError, naming_input
from jscd.io import portaudio, preferences, sockets
from jscd.io.gallery import NAMES
from jscd.io.radios import radio
from jscd.io.recordings.formats import FORMAT
from jscd.io.rigs import RIG
from jscd.io.terminals import BAUD
from jscd.link import packer, sender
from jscd.link.receiver import DECODER, MAX_PIXELS
from jscd.modes import MODE, MODES, Mode
from jscd.options import Option, Settings, number, only
from jscd.schemes.registry import RECEIVER_OPTIONS, SENDER_OPTIONS
from jscd.station import keying, packet_sending, tuning
from jscd.station.identifying import MORSE

_CALLSIGN = next(option for option in labels.OPTIONS if option.name == "callsign")
_CARDS = {"input_card": False, "output_card": True}  # and whether each plays
_LASTING = {
    option.name: option
    for option in (
        *(_CALLSIGN, MODE, RIG),
        *(Option(name, str, None, "", "") for name in _CARDS),
        number("drive", (0.01, 1), 1, "", ""),
    )
}
_DECODING = NAMES, DECODER, MAX_PIXELS, *RECEIVER_OPTIONS
_PORTS = *radio.USAGE.options, *tuning.USAGE.options, BAUD


class Setup:
    """`inputs` and `output` are as rx and tx take them, or as unpack and pack do."""

    def __init__(self, inputs: Sequence[str], output: str | None, given: Settings) -> None:
        self.inputs, self.output, self._given = list(inputs), output, dict(given)
        stored = preferences.load()
        with naming_input(preferences.place()):
            self.lasting = {name: option.of(stored) for name, option in _LASTING.items()}
        self._has_radio = radio.DEVICE.name in given
        has_tnc = any(map(sockets.is_socket, [*inputs, output or ""]))
        if inputs or self._has_radio or has_tnc:  # then the last mode may be another radio's
            self.lasting[MODE.name] = "tnc" if has_tnc else "sdr" if self._has_radio else None
        flags = dict.fromkeys(_CARDS, given.get(tuning.SOUND_CARD.name)) | dict(given)
        self.lasting |= {name: o.of(flags) for name, o in _LASTING.items() if flags.get(name)}

    @property
    def mode(self) -> Mode:
        """The one to send in."""
        return MODES[self.lasting[MODE.name] or next(iter(MODES))]

    @property
    def has_one_radio(self) -> bool:
        """Whether it both sends and listens, which it cannot do at once."""
        return self._has_radio and not self.inputs and not self.output

    def place(self, plays: bool) -> str | None:
        """The name of the output, or else of the input, if there is one."""
        files = self.output if plays else ", ".join(self.inputs)
        return files or self._given.get(radio.DEVICE.name) or self._card(plays)

    def cards(self) -> dict[str, list[str]]:
        """For each setting that is a sound card, those that may be chosen."""
        return {
            name: list(dict.fromkeys(filter(None, [*portaudio.names(plays), self.lasting[name]])))
            for name, plays in _CARDS.items()
        }

    def change(self, changes: Settings) -> None:
        """All of them or none, and for good."""
        if unknown := changes.keys() - _LASTING.keys():
            raise InputError(f"{min(unknown)} is not a setting")
        checked = {name: _LASTING[name].of(changes) for name in changes}
        # Some of ALSA's names would write to a file.
        for name in checked.keys() & _CARDS.keys():
            if checked[name] and checked[name] not in self.cards()[name]:
                raise InputError(f"there is no sound card {checked[name]}")
        preferences.update(checked)
        self.lasting |= checked

    def for_decoding(self) -> dict[str, Any]:
        """The settings for any input."""
        return only(_DECODING, self._given)

    def for_listening(self) -> dict[str, Any]:
        """The settings for its own input."""
        own = [o for kind in CARRIERS.values() for o in kind.options_for(sending=False)]
        settings = only([*_DECODING, *_PORTS, *own, FORMAT], self._given)
        mode = self.lasting[MODE.name] if self.inputs else self.mode.name
        return self._at_a_port(
            settings | {MODE.name: mode}, plays=False, has_files=bool(self.inputs)
        )

    def for_coding(self) -> dict[str, Any]:
        """The settings for any output."""
        own = (*sender.OPTIONS, *SENDER_OPTIONS) if self.mode.carrier else packer.USAGE.options
        lasting = {MODE.name: self.mode.name, _CALLSIGN.name: self.lasting[_CALLSIGN.name]}
        return {name: v for name, v in (only(own, self._given) | lasting).items() if v}

    def for_sending(self) -> dict[str, Any]:
        """The settings for its own output."""
        if not self.mode.carrier:
            return only(packet_sending.OPTIONS, self._given) | self.for_coding()
        own = [o for kind in CARRIERS.values() for o in kind.options_for(sending=True)]
        options = [*_PORTS, *own, *keying.OPTIONS, MORSE, *[FORMAT] * (not self.inputs)]
        settings = (
            only(options, self._given) | self.for_coding() | {RIG.name: self.lasting[RIG.name]}
        )
        return self._at_a_port(settings, plays=True, has_files=bool(self.output))

    def _card(self, plays: bool) -> str | None:
        return self.lasting["output_card" if plays else "input_card"]

    def _at_a_port(self, settings: Settings, plays: bool, has_files: bool) -> dict[str, Any]:
        card = None if has_files or self._has_radio else self._card(plays)
        ports = {tuning.SOUND_CARD.name: card} | ({radio.DEVICE.name: None} if has_files else {})
        return {name: value for name, value in {**settings, **ports}.items() if value is not None}

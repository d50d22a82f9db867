"""Pictures to a recording, a radio or a sound card, one pass after another."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.registry import usual_carrier
from jscd.errors import NoRoomError
from jscd.io import files, playlist
from jscd.io.picture_files import shrunk
from jscd.io.radios import radio
from jscd.io.radios.sink import PUSH_SAMPLES, RadioSink
from jscd.io.recordings import writing
from jscd.io.recordings.formats import FORMAT
from jscd.io.status import air_time, warn_if_long
from jscd.link import sender
from jscd.link.transmitter import Transmitter
from jscd.options import Usage, only, warn_of_unused
from jscd.schemes.budget import SYMBOL_RATE
from jscd.schemes.registry import SENDER_OPTIONS
from jscd.station import tuning
from jscd.station.identifying import MORSE, Identifier
from jscd.station.sending import Sending

_MOST_PIXELS_A_SYMBOL, _ADVISED_PIXELS_A_SYMBOL = 6, 2

_log = logging.getLogger(__name__)


class SampleSending(Sending):
    """It also takes the settings of a Transmitter and of its output, and `morse`."""

    _gap = 0

    def send(self, path: str | None, speaker: Callable[[str, float], Any]) -> None:
        """To the file, or else to the radio or the sound card, which `speaker` opens by name."""
        settings = self._settings
        kind = tuning.carrier_asked_for(settings, "-o FILE", bool(path))
        kind = kind or usual_carrier(Medium.BASEBAND)
        if path:
            self._to_recording(kind, path)
        elif radio.DEVICE.name in settings:
            wanted = radio.RadioSettings.among(settings, kind.rate_set_by(settings))
            with closing(RadioSink(wanted)) as sink:
                carrier = self._prepare(kind, sink.rate, radio.USAGE)
                # A radio holds a burst back until its buffer is full.
                self._gap = int(PUSH_SAMPLES * carrier.symbol_rate / carrier.rate)
                self._play(sink)
        else:
            carrier = self._prepare(kind, None, Usage("a sound card", ()))
            with closing(speaker(settings[tuning.SOUND_CARD.name], carrier.rate)) as card:
                self._play(card)

    def _to_recording(self, kind: type[Carrier], path: str) -> None:
        is_bits, is_audio = kind.MEDIUM is Medium.BITS, kind.MEDIUM is Medium.SOUND
        sample_format = "cu8" if is_bits else FORMAT.of(self._settings)
        outputs = writing.check_destination(path, sample_format, is_audio)
        rate = self._prepare(kind, None, Usage("a file", [FORMAT] * (not is_bits)), outputs).rate
        samples = writing.writing(path, sample_format, rate, audio=is_audio)
        has_morse = MORSE.name in self._settings
        self._to_file(path, _writing_bits(path) if is_bits else samples, has_morse)

    def _prepare(
        self,
        kind: type[Carrier],
        rate: float | None,
        port: Usage,
        outputs: Sequence[files.PathLike] = (),
    ) -> Carrier:
        settings = self._settings
        plan = only(
            [o for o in (*sender.OPTIONS, *SENDER_OPTIONS) if o is not SYMBOL_RATE], settings
        )
        plan |= kind.tuned(settings, rate, sending=True)
        self._transmitter = transmitter = Transmitter(carrier=kind.NAME, **plan)
        callsign, self._sizes_sent = transmitter.sender.budget.callsign, set[tuple[int, ...]]()
        self._identifier = Identifier(MORSE.of(settings), transmitter.carrier, callsign)
        self._refuse_mistakes(self._encode, outputs)
        always = Usage("", (*playlist.OPTIONS, MORSE))
        warn_of_unused(settings, *transmitter.usages, port, tuning.USAGE, always)
        return transmitter.carrier

    @property
    def _is_sound(self) -> bool:
        return self._transmitter.carrier.MEDIUM is Medium.SOUND

    @property
    def _room(self) -> int:
        return self._transmitter.carrier.room(self._transmitter.sender.budget.symbols or 0)

    def _encode(self, picture: Picture) -> tuple[np.ndarray, Picture]:
        """Returns the picture too: for sound it is scaled down if it cannot be sent otherwise."""
        try:
            return self._transmitter.encode(picture), picture
        except NoRoomError:
            if not self._is_sound:
                raise
        picture = shrunk(picture, _advised_side(picture.shape[1], len(picture), self._room))
        return self._transmitter.encode(picture), picture

    def _parts(self, coded: Any, meta: dict[str, Any]) -> Iterator[np.ndarray]:
        (stream, picture), carrier = coded, self._transmitter.carrier
        symbols = carrier.air_symbols(stream.size)
        seconds = symbols / carrier.symbol_rate
        if (size := (meta["width"], meta["height"], symbols)) not in self._sizes_sent:
            self._sizes_sent.add(size)
            if self._is_sound:
                _warn_if_too_large(meta, picture.shape[1] < meta["width"], self._room)
            else:
                warn_if_long(meta["name"], symbols, carrier.symbol_rate)
        yield from self._identifier.before_pass(seconds + self._gap / carrier.symbol_rate)
        sent = {"height": len(picture), "width": picture.shape[1], "symbols": symbols}
        sound, other = f"{seconds:.1f} s of audio", air_time(symbols, carrier.symbol_rate)
        self._on_sent(meta | sent | {"seconds": seconds}, sound if self._is_sound else other)
        yield from carrier.send(stream, self._gap)

    def _while_idle(self) -> Iterable[np.ndarray]:
        return self._identifier.if_due_within(0)

    def _at_end(self) -> Iterable[np.ndarray]:
        return self._identifier.if_owed()


@contextmanager
def _writing_bits(path: str) -> Iterator[writing.Append]:
    with writing.writing_bytes(path) as write:
        yield lambda values: write(np.packbits(values.real > 0).tobytes())


def _advised_side(width: int, height: int, symbols: int) -> int:
    scale = (_ADVISED_PIXELS_A_SYMBOL * symbols / (width * height)) ** 0.5
    return round(round(max(width, height) * scale), -1)


def _warn_if_too_large(meta: dict[str, Any], is_shrunk: bool, symbols: int) -> None:
    if meta["width"] * meta["height"] > _MOST_PIXELS_A_SYMBOL * symbols:
        _log.warning(
            "%s is too large for its seconds, and %s --max-size %d",
            meta["name"],
            "is sent as with" if is_shrunk else "will arrive blurred: try",
            _advised_side(meta["width"], meta["height"], symbols),
        )

"""Pictures to a recording, a radio or a sound card, one pass after another."""

import dataclasses
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.sound.carrier import SoundCarrier
from jscd.errors import NoRoomError
from jscd.io import files, playlist
from jscd.io.picture_files import shrunk
from jscd.io.radios import radio
from jscd.io.radios.sink import PUSH_SAMPLES, RadioSink
from jscd.io.recordings import writing
from jscd.io.recordings.formats import FORMAT, format_of
from jscd.io.rigs import RIG, Rig
from jscd.io.sound_cards import Speaker
from jscd.io.status import air_time, warn_if_long
from jscd.io.terminals import BAUD
from jscd.link import sender
from jscd.link.transmitter import Transmitter
from jscd.options import Usage, only, warn_of_unused
from jscd.schemes.budget import SYMBOL_RATE
from jscd.schemes.registry import SENDER_OPTIONS
from jscd.station import keying, tuning
from jscd.station.identifying import MORSE, Identifier
from jscd.station.sending import Sending

_BLURRED_PIXELS_A_SYMBOL, _FALLBACK_PIXELS_A_SYMBOL = 12, 2
_TELLING_OF_IQ = {"mode", "carrier", "sps", "symbol_rate", "format", "framed"}

_log = logging.getLogger(__name__)


class SampleSending(Sending):
    """It also takes the settings of a Transmitter and of its output, of keying, and `morse`."""

    _gap = 0
    drive: Callable[[], float] = staticmethod(lambda: 1)
    """Gives the share of their full size that samples are sent at."""

    def send(self, path: str | None) -> None:
        """To the file, or else to the radio or the sound card."""
        settings = self._settings
        choices = tuning.carriers_asked_for(settings, "-o FILE", bool(path))
        kind = tuning.carrier_for_output(choices, path, settings)
        self._rig = Rig(address) if (address := RIG.of(settings)) else None
        if path:
            self._to_recording(kind, path)
        elif radio.DEVICE.name in settings:
            wanted = radio.RadioSettings.among(settings, kind.rate_set_by(settings))
            with closing(RadioSink(wanted)) as sink:
                carrier = self._tune(kind, sink.rate, radio.USAGE)
                # A radio holds a burst back until its buffer is full.
                self._gap = int(PUSH_SAMPLES * carrier.symbol_rate / carrier.rate)
                self._play(sink)
        else:
            carrier = self._tune(kind, None, Usage("a sound card", ()))
            with closing(Speaker(settings[tuning.SOUND_CARD.name], carrier.rate)) as card:
                self._play(card)

    def _to_recording(self, kind: type[Carrier], path: str) -> None:
        is_bits, is_audio = kind.MEDIUM is Medium.BITS, kind.MEDIUM is Medium.SOUND
        is_pipe = writing.is_pipe(path)
        sample_format = "cu8" if is_bits else FORMAT.of(self._settings)
        outputs = writing.check_destination(path, sample_format, is_audio)
        rate = self._tune(
            kind,
            None,
            Usage("a file", [FORMAT] * (not is_bits) + [BAUD] * (is_bits and is_pipe)),
            outputs,
        ).rate
        samples = writing.writing(path, sample_format, rate, audio=is_audio)
        writer = _writing_bits(path, BAUD.of(self._settings)) if is_bits else samples
        self._to_file(
            writer, is_pipe and MORSE.name not in self._settings
        )  # Morse must follow whole samples
        may_surprise = not is_audio and not self._settings.keys() & _TELLING_OF_IQ
        if may_surprise and format_of(path, sample_format) == "wav":
            _log.warning(
                "%s holds I and Q, and not sound: for that, give --mode ssb, fm or speaker", path
            )

    def _tune(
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
        mode = tuning.mode_asked_for(settings, packets=False)
        mode = mode and dataclasses.replace(mode, carrier=kind.NAME)
        self._transmitter = transmitter = Transmitter(carrier=kind.NAME, mode=mode, **plan)
        callsign, self._sizes_sent = transmitter.sender.budget.callsign, set[tuple[int, ...]]()
        self._identifier = Identifier(MORSE.of(settings), transmitter.carrier, callsign)
        self._prepare(transmitter.most_pixels, transmitter.sender.labeller, outputs)
        always = tuning.USAGE, playlist.usage(settings), Usage("", [MORSE]), keying.usage(settings)
        warn_of_unused(settings, *transmitter.usages, port, *always)
        return transmitter.carrier

    def _play(self, output: Any) -> None:
        if not self._rig:
            return super()._play(output)
        rate = self._transmitter.carrier.rate
        with closing(keying.KeyedOutput(output, rate, self._rig, self._settings)) as keyed:
            return super()._play(keyed)

    @property
    def _is_sound(self) -> bool:
        return isinstance(self._transmitter.carrier, SoundCarrier)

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
        picture = shrunk(picture, _fallback_side(picture.shape[1], len(picture), self._room))
        return self._transmitter.encode(picture), picture

    def _parts(self, coded: Any, meta: dict[str, Any]) -> Iterator[np.ndarray]:
        (stream, picture), carrier = coded, self._transmitter.carrier
        symbols = carrier.air_symbols(stream.size)
        seconds = symbols / carrier.symbol_rate
        if (size := (meta["width"], meta["height"], symbols)) not in self._sizes_sent:
            self._sizes_sent.add(size)
            if self._is_sound:
                self._warn_if_too_large(meta, picture)
            elif not self._has_hinted:
                warn_if_long(meta["name"], symbols, carrier.symbol_rate)
        yield from self._identifier.before_pass(seconds + self._gap / carrier.symbol_rate)
        sent = {"height": len(picture), "width": picture.shape[1], "symbols": symbols}
        sound, other = f"{seconds:.1f} s of audio", air_time(symbols, carrier.symbol_rate)
        self._on_sent(meta | sent | {"seconds": seconds}, sound if self._is_sound else other)
        done, whole = 0, (symbols + self._gap) * carrier.rate / carrier.symbol_rate
        for samples in carrier.send(stream, self._gap):
            self._on_progress(f"sending {meta['name']}, {min(done / whole, 1):.0%}")
            done += samples.size
            yield samples * self.drive()

    def _hint_if_huge(self, picture: Picture, name: str) -> None:
        if not self._is_sound:  # which has a warning of its own
            super()._hint_if_huge(picture, name)

    def _warn_if_too_large(self, meta: dict[str, Any], sent: Picture) -> None:
        if sent.shape[1] < meta["width"]:
            fate = f"is sent as with --max-size {max(sent.shape[:2])}: --mode picks a better size"
        elif meta["width"] * meta["height"] > _BLURRED_PIXELS_A_SYMBOL * self._room:
            advice = "more --seconds sharpen it, and --mode picks a size"
            fate = "" if self._playlist.most_pixels else f"will arrive blurred: {advice}"
        else:
            fate = ""
        if fate:
            _log.warning("%s is too large for its seconds, and %s", meta["name"], fate)

    def _while_idle(self) -> Iterable[np.ndarray]:
        return self._identifier.if_due_within(0)

    def _at_end(self) -> Iterable[np.ndarray]:
        return self._identifier.if_owed()


class ToneSending(SampleSending):
    """In place of pictures, a steady tone as strong as their peaks, to set a radio's drive by."""

    SECONDS = 10

    def _turns(self) -> Iterator[Iterable[Any]]:
        self._on_sent({"seconds": self.SECONDS}, "")
        yield (part * self.drive() for part in self._transmitter.carrier.tone(self.SECONDS))


@contextmanager
def _writing_bits(path: str, baud: int | None) -> Iterator[writing.Append]:
    with writing.writing_bytes(path, baud) as write:
        yield lambda values: write(np.packbits(values.real > 0).tobytes())


def _fallback_side(width: int, height: int, symbols: int) -> int:
    scale = (_FALLBACK_PIXELS_A_SYMBOL * symbols / (width * height)) ** 0.5
    return round(round(max(width, height) * scale), -1)

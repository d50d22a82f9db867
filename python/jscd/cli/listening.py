"""What `jscd rx` does: one station hears one input after another, and saves its pictures."""

import argparse
import functools
import itertools
import logging
import math
import os
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

import numpy as np

from jscd.carriers.registry import DEFAULT_CARRIER
from jscd.carriers.single.frames import ROLL_OFF
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.cli import air, options, terminal, unused, waveforms
from jscd.cli.saving import Saver
from jscd.errors import InputError, NoPictureError, UntoldFormatError, naming_input
from jscd.io.radios.streams import RadioSource
from jscd.io.recordings.reading import Recording
from jscd.io.recordings.symbols import modem_symbols
from jscd.io.signals import Signals
from jscd.io.status import snr_in_words
from jscd.link.receiver import Reception
from jscd.link.station import Station

_LIVE_UPDATES = 8
_IDLE_SECONDS = 0.5
_SHOW_SECONDS = 0.2
# So long after the last frame its figures give way to the level: in symbols, and for voice.
_SHOWN_SYMBOLS, _SHOWN_SECONDS = 30_000, 6
_MOST_NAMED = 4


class Session:
    """One run of `jscd rx`. Passes add up across all its inputs."""

    def __init__(self, args: argparse.Namespace, saver: Saver, signalled: Signals) -> None:
        self._args, self._signalled = args, signalled
        self._losses: deque[Exception] = deque(maxlen=16)
        self._station = Station(
            args.decoder,
            carrier="sync" if args.framed else DEFAULT_CARRIER,
            on_error=self._losses.append,
            **options.receiver_settings(args),
        )
        self._saver, self._decoded = saver, saver.decoded
        self._why_none: Callable[[], str] | None = None
        # Of the present input: the frequency of its centre, and how far its crystal moves that.
        self._centre: float | None = None
        self._shift, self._is_audio = 0.0, False
        self._shown_samples: float = _SHOWN_SYMBOLS

    def hear_radio(self) -> None:
        """Listens until Ctrl-C or SIGTERM. If the radio fails, what it gave is saved first."""
        with closing(RadioSource(air.radio_of(self._args))) as radio:
            rates = air.rates_of(self._args, radio.rate)
            self._station.tune(**air.carrier_settings(self._args, rates))
            self._shown_samples = _SHOWN_SYMBOLS * rates.sps
            self._centre, level = self._args.freq, self._station.listener.level
            advice = "check --freq, --gain and --symbol-rate"
            self._why_none = lambda: f"no frame was found; {level.trouble() or advice}"
            with closing(radio.listen((1 + ROLL_OFF) * rates.symbol_rate)) as stretches:
                if fault := self._hear(stretches, live=True):
                    raise fault

    def hear_sound_card(self) -> None:
        """Like hear_radio(), for a sound card."""
        from jscd.flowgraphs.sound_cards import Microphone

        self._tune_to_voice(self._args.rate)
        name, rate = self._args.sound_card, self._station.carrier.options["rate"]
        with closing(Microphone(name, rate)) as microphone:
            if fault := self._hear(microphone.listen(), live=True):
                raise fault

    def hear_recordings(self) -> None:
        """Hears the recordings one at a time. A bad one among several is a warning."""
        paths, good = self._args.recordings, 0
        for path in itertools.takewhile(lambda _: not self._signalled(), paths):
            part, parts = 0, 1
            while part < parts and not self._signalled():
                fault, count = self._hear_recording(path, part)
                part, parts, good = part + 1, max(parts, count), good + (fault is None)
                if fault and len(paths) == parts == 1 and not self._decoded:
                    raise fault
                if fault:
                    logging.warning("skipped %s", fault)
        if not (good or self._decoded or self._signalled()):
            raise InputError(f"none of the {max(len(paths), parts)} recordings could be read")

    def conclude(self) -> None:
        """Says what was skipped, or why there was no picture."""
        args = self._args
        unused.of_radio(args)
        if self._decoded:
            unused.of_schemes(args, decoded=self._decoded)
            for cause in {str(e) for e in self._losses if not isinstance(e, NoPictureError)}:
                logging.warning("a picture was skipped: %s", cause)
            return
        several = len(args.recordings) > _MOST_NAMED
        names = f"{len(args.recordings)} recordings" if several else ", ".join(args.recordings)
        with naming_input(args.device or args.sound_card or names):
            if self._losses:
                raise self._losses[-1]
            raise NoPictureError(self._why_none() if self._why_none else "no frame was found")

    def _hear_recording(
        self, path: str, part: int, as_voice: bool = False
    ) -> tuple[InputError | None, int]:
        """Returns the recording's fault, if it has one, and the number of parts in its file."""
        if self._args.framed:
            return self._hear_symbols(path), 1
        args, recording = self._args, None
        try:
            with self._signalled.cutting_short():
                recording = Recording(path, args.format, part, args.audio)
            if not recording:
                return None, 1
            with naming_input(path):
                as_voice |= args.audio or waveforms.is_voice(args, recording)
                if as_voice:
                    self._tune_to_voice(args.rate or recording.rate)
                else:
                    self._tune_to(recording)
        except UntoldFormatError as fault:
            return InputError(f"{fault}, or --framed for a modem's output"), 1
        except InputError as fault:
            if recording:
                recording.close()
            return fault, recording.parts if recording else 1
        with closing(recording):
            ending = self._hear(iter(recording), live=not recording.is_file)
        is_settled = as_voice or ending or self._station.listener.frames_heard or self._signalled()
        if not is_settled and recording.can_be_reopened and waveforms.may_be_voice(args, recording):
            return self._hear_recording(path, part, as_voice=True)
        return ending, recording.parts

    def _hear_symbols(self, path: str) -> InputError | None:
        self._why_none = lambda: "no sync word was found; check --framed and the modem"
        with closing(modem_symbols(path, self._args.framed == "bytes")) as stretches:
            return self._hear(stretches, live=not os.path.isfile(path))

    def _tune_to_voice(self, rate: float | None) -> None:
        self._station.tune(VoiceCarrier.NAME, rate=rate)
        carrier, listener = self._station.carrier, self._station.listener
        self._centre, self._shift, self._is_audio = None, 0, False
        self._shown_samples = _SHOWN_SECONDS * carrier.options["rate"]
        self._why_none = self._why_none or functools.partial(waveforms.why_no_voice, listener)

    def _tune_to(self, recording: Recording) -> None:
        args = self._args
        self._centre, self._is_audio = recording.centre, recording.sample_type.is_real
        rates, offset = air.rates_of(args, recording.rate), args.offset
        if args.freq is not None and recording.centre:
            offset = args.freq - recording.centre
        elif args.freq is not None:
            logging.warning(
                "--freq has no effect on %s, which does not tell its centre", recording.path
            )
        self._shift = 0 if self._is_audio else 1e-6 * args.ppm * (recording.centre or 0)
        offset = None if offset is None else offset - self._shift
        self._station.tune(
            DEFAULT_CARRIER, **air.carrier_settings(args, rates) | {"offset": offset}
        )
        self._why_none = self._why_none or functools.partial(
            waveforms.why_no_frame, self._station.carrier, self._station.listener, recording, rates
        )
        self._shown_samples = _SHOWN_SYMBOLS * rates.sps

    def _hear(self, stretches: Iterator[np.ndarray], live: bool) -> InputError | None:
        """Returns the input's fault, if one ended it. `live` pictures are saved as they sharpen."""
        station, fault, shown, idle_at = self._station, None, 0.0, math.inf
        station.collector.updates = _LIVE_UPDATES if live else 1
        while not self._signalled():
            try:
                samples = next(stretches, None)
            except InputError as error:
                samples, fault = None, error
            if samples is None:
                break
            if samples.size:
                self._save(station.feed(samples))
                idle_at = time.monotonic() + _IDLE_SECONDS
            elif time.monotonic() > idle_at:
                self._save(station.idle())
                idle_at = math.inf
            if time.monotonic() > shown + _SHOW_SECONDS:
                shown = time.monotonic()
                terminal.show(self._signal_in_words())
        self._save(station.finish())
        return fault

    def _save(self, receptions: list[Reception]) -> None:
        for reception in receptions:
            self._saver.save(reception.picture, self._placed(reception.status))

    def _placed(self, status: dict[str, Any]) -> dict[str, Any]:
        """With the offset that a true crystal would give, and the frequency if that is known."""
        if "offset_hz" not in status:
            return status
        offset = status["offset_hz"] + self._shift
        place = {"offset_hz": round(abs(offset) if self._is_audio else offset, 1)}
        if self._centre and not self._is_audio:
            place["frequency"] = round(self._centre + offset)
        return status | place

    def _signal_in_words(self) -> str:
        listener = self._station.listener
        status, level = listener.status(), terminal.level_meter(listener.level.dbfs)
        if not status or listener.samples_since_frame > self._shown_samples:
            return f"listening, {level}"
        words = [snr_in_words(status)]
        if "offset_hz" in status:
            words.append(f"offset {self._placed(status)['offset_hz']:+.0f} Hz")
        if "clock_ppm" in status:
            words.append(f"clock {status['clock_ppm']:+d} ppm")
        words.append(f"pass {status['position']:.0%}")
        return ", ".join(words + [level] * ("bandwidth" in status))

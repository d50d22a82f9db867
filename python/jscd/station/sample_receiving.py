"""Samples from recordings, a radio or a sound card to a folder of pictures."""

import functools
import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np

from jscd.carriers.any_listener import AnyListener
from jscd.carriers.base import Carrier, Medium
from jscd.carriers.sync.readings import modem_symbols
from jscd.errors import InputError, NoPictureError, UntoldFormatError, naming_input
from jscd.io import files
from jscd.io.gallery import NAMES
from jscd.io.radios import radio
from jscd.io.radios.source import RadioSource
from jscd.io.recordings.formats import FORMAT
from jscd.io.recordings.reading import Recording
from jscd.io.sampling import FREQ, OFFSET, PPM
from jscd.io.status import describe_wait, level_in_words, snr_in_words
from jscd.link import receiver
from jscd.link.receiver import DECODER, MAX_PIXELS, Reception
from jscd.link.station import Station
from jscd.options import Settings, Usage, only, warn_of_unused
from jscd.schemes.registry import RECEIVER_OPTIONS
from jscd.station import tuning
from jscd.station.other_modes import Excerpt, flag_that_hears
from jscd.station.receiving import Front, Receiving

_LIVE_UPDATES = 8
_SHOWN_FRAMES = 3  # so long after the last frame, its figures give way to the level

_log = logging.getLogger(__name__)


class SampleReceiving(Receiving):
    """It takes the settings of a Receiver, of any carrier, and of its input."""

    _receiver: Station

    def __init__(self, folder: files.PathLike, settings: Settings, front: Front) -> None:
        self._settings, self._usages = settings, [tuning.USAGE, Usage("", [NAMES])]
        self._options = only([DECODER, MAX_PIXELS, *RECEIVER_OPTIONS], settings)
        self._receiver = Station(on_error=self._lose, **self._options)
        self._first_cause: Callable[[], str] | None = None
        self._excerpt: Excerpt | None = None  # of the first input, while no frame is heard
        self._tried: set[type[Carrier]] = set()
        # Of the present input: the frequency of its centre, and how far its crystal moves that.
        self._centre: float | None = None
        self._shift, self._is_real = 0.0, False
        self._recording: Recording | None = None
        super().__init__(folder, settings, front)

    def hear(self, paths: Sequence[str], microphone: Callable[[str, float], Any]) -> None:
        """Hears the files, or else the radio or the sound card until it is stopped.

        `microphone` opens a sound card by name and rate. If an input fails, what it gave is saved.
        """
        settings = self._settings
        self._choices = choices = tuning.carriers_asked_for(settings, "recordings", bool(paths))
        if OFFSET.name in settings and FREQ.name in settings and paths:
            raise InputError("give either --offset or --freq for a recording")
        if paths:
            self.hear_files(paths)
        elif name := settings.get(radio.DEVICE.name):
            wanted = radio.RadioSettings.among(settings, choices[0][0].rate_set_by(settings))
            with closing(RadioSource(wanted)) as source:
                self._tune(choices[0], source.rate, radio.USAGE)
                self._centre = wanted.frequency
                self._hear_live(name, source.listen(self._receiver.carrier.bandwidth))
        else:
            self._tune(choices[0], None, Usage("a sound card", ()))
            name = settings[tuning.SOUND_CARD.name]
            with closing(microphone(name, self._receiver.carrier.rate)) as source:
                self._hear_live(name, source.listen())

    def _hear_live(self, name: str, stretches: Iterator[np.ndarray]) -> None:
        if fault := self._hear(stretches):
            raise fault
        self._conclude(name)

    def _hear_file(self, path: str, part: int) -> tuple[InputError | None, int]:
        if bits := tuning.bits_in(path, self._choices, self._settings):
            self._tune(bits[0], None, Usage("a modem's output", ()), not os.path.isfile(path))
            is_packed = tuning.FRAMED_INPUT.of(self._settings) != "soft"
            return self._hear(modem_symbols(self._bytes_of(path), is_packed)), 1
        return self._hear_recording(path, part, [])

    def _is_asked_for(self, medium: Medium) -> bool:
        return any(kinds[0].MEDIUM is medium for kinds in self._choices)

    def _hear_recording(
        self, path: str, part: int, left: list[tuning.Kinds]
    ) -> tuple[InputError | None, int]:
        """Tries the carriers in turn, until one has heard a frame."""
        recording, is_audio = None, self._is_asked_for(Medium.SOUND)
        try:
            with self._front.is_stopped.cutting_short():
                recording = Recording(path, FORMAT.of(self._settings), part, is_audio)
            if not recording:
                return None, 1
            with closing(recording):
                kinds, *others = left or tuning.carriers_in(
                    recording, self._choices, self._settings
                )
                try:
                    with naming_input(path):
                        self._tune_to(recording, kinds)
                except InputError as fault:
                    return self._with_hint(fault, recording), recording.parts
                ending = self._hear(iter(recording))
        except UntoldFormatError as fault:
            return InputError(f"{fault}, or --framed for a modem's output"), 1
        except InputError as fault:
            if recording:  # then it is the gallery that has failed
                raise
            return fault, 1
        is_settled = ending or self._receiver.listener.frames_heard or self._front.is_stopped()
        if others and recording.can_be_reopened and not is_settled:
            return self._hear_recording(path, part, others)
        return ending, recording.parts

    def _with_hint(self, fault: InputError, recording: Recording) -> InputError:
        """A rate that is too low for one mode may be another's own."""
        if not (recording.rate and recording.is_file):
            return fault
        excerpt = Excerpt(recording.rate)
        excerpt.add(recording.read_at_most(excerpt.size))
        flag = flag_that_hears(excerpt, (), self._settings)
        return InputError(f"{fault}; a frame was found with {flag}") if flag else fault

    def _tune_to(self, recording: Recording, kinds: tuning.Kinds) -> None:
        settings, centre = self._settings, recording.centre
        is_baseband, is_real = kinds[0].MEDIUM is Medium.BASEBAND, recording.sample_type.is_real
        shift = 1e-6 * PPM.of(settings) * (centre or 0) * (is_baseband and not is_real)
        if (frequency := FREQ.of(settings)) and is_baseband and not centre:
            _log.warning(
                "--freq has no effect on %s, which does not tell its centre", recording.path
            )
        offset = frequency - centre if frequency and centre else OFFSET.of(settings)
        place = {} if offset is None else {OFFSET.name: offset - shift}
        usage = Usage("a recording", [FORMAT, *[FREQ, PPM] * is_baseband])
        self._tune(kinds, recording.rate, usage, not recording.is_file, recording, **place)
        self._centre, self._shift = centre if is_baseband else None, shift
        self._is_real = is_baseband and is_real

    def _tune(
        self,
        kinds: tuning.Kinds,
        rate: float | None,
        port: Usage,
        is_live: bool = True,
        recording: Recording | None = None,
        **place: Any,
    ) -> None:
        """Live pictures are saved as they sharpen."""
        station, settings = self._receiver, {**self._settings, **place}
        if mode := tuning.mode_asked_for(settings, packets=False):
            settings = {**mode.settings, **settings}
        station.listen_for([kind(**kind.tuned(settings, rate, sending=False)) for kind in kinds])
        station.collector.updates = _LIVE_UPDATES if is_live else 1
        station.collector.started, self._recording = (
            recording.started if recording else None,
            recording,
        )
        usages = kinds[0].usage(sending=False), port
        self._usages += [usage for usage in usages if usage not in self._usages]
        cause = functools.partial(_why_no_frame, station.carrier, station.listener, recording)
        self._excerpt = self._excerpt if self._first_cause else Excerpt(station.carrier.rate)
        self._is_first_try, self._first_cause = not self._first_cause, self._first_cause or cause
        self._tried.update(kinds)

    def _feed(self, stretch: np.ndarray) -> list[Reception]:
        receptions = self._receiver.feed(stretch)
        if self._receiver.listener.frames_heard:
            self._excerpt = None
        elif self._excerpt and self._is_first_try:
            self._excerpt.add(stretch)
        return receptions

    def _conclude(self, name: str) -> None:
        decoders = [receiver.usage_of(*pair) for pair in sorted(self._decoded)]
        # With no picture, nothing shows which of the receiver's options would have counted.
        given = [each for each in self._settings if decoders or each not in self._options]
        warn_of_unused(given if self._first_cause else (), *decoders, *self._usages)
        super()._conclude(name)

    def _why_none(self) -> str:
        if self._excerpt and (flag := flag_that_hears(self._excerpt, self._tried, self._settings)):
            return f"no frame was found; one was found with {flag}"
        return self._first_cause() if self._first_cause else "no frame was found"

    def _skipped(self) -> list[str]:
        return [str(error) for error in self._losses if not isinstance(error, NoPictureError)]

    def _placed(self, status: dict[str, Any]) -> dict[str, Any]:
        """With the offset that a true crystal would give, and the frequency if that is known."""
        if "offset_hz" not in status:
            return status
        offset = status["offset_hz"] + self._shift
        place = {"offset_hz": round(abs(offset) if self._is_real else offset, 1)}
        if self._centre and not self._is_real:
            place["frequency"] = round(self._centre + offset)
        return status | place

    def _progress(self) -> str:
        share = self._recording.share_read() if self._recording else 0
        return f"{share:.0%} read, " * bool(share) + self._signal_in_words()

    def _signal_in_words(self) -> str:
        carrier, listener = self._receiver.carrier, self._receiver.listener
        status, level = listener.status(), level_in_words(listener.level.dbfs)
        seconds = listener.samples_since_frame / carrier.rate
        if not status or seconds > _SHOWN_FRAMES * carrier.frame_seconds:
            return f"listening, {level}"
        if waiting := self._receiver.waiting():
            return f"{describe_wait(waiting[0])}, pass {status['position']:.0%}"
        words = [snr_in_words(status)]
        if "offset_hz" in status:
            words.append(f"offset {self._placed(status)['offset_hz']:+.0f} Hz")
        if "clock_ppm" in status:
            words.append(f"clock {status['clock_ppm']:+d} ppm")
        words.append(f"pass {status['position']:.0%}")
        return ", ".join(words + [level] * (carrier.MEDIUM is Medium.SOUND))


def _why_no_frame(carrier: Carrier, listener: AnyListener, recording: Recording | None) -> str:
    if listener.passed_over:
        return "no frame could be used"
    return carrier.why_no_frame(listener.level.trouble(), recording)

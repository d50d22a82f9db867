"""Samples from recordings, a radio or a sound card to a folder of pictures."""

import functools
import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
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
from jscd.io.recordings.formats import FORMAT, SOUND_FILES
from jscd.io.recordings.reading import Recording
from jscd.io.sampling import FREQ, OFFSET, PPM
from jscd.io.sound_cards import Microphone
from jscd.io.status import describe_wait, level_in_words, snr_in_words
from jscd.io.terminals import BAUD
from jscd.link import receiver
from jscd.link.receiver import DECODER, MAX_PIXELS, Reception
from jscd.link.station import Station
from jscd.options import Settings, Usage, only, warn_of_unused
from jscd.schemes.registry import RECEIVER_OPTIONS
from jscd.station import hints, tuning
from jscd.station.receiving import Front, Receiving

_LIVE_UPDATES = 8
_PACKETS = "it holds packets, which `jscd unpack` takes"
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
        self._excerpt: hints.Excerpt | None = None  # of the first input, while no frame is heard
        # Of the present input: the frequency of its centre, and how far its crystal moves that.
        self._centre: float | None = None
        self._shift, self._is_real = 0.0, False
        self._recording: Recording | None = None
        super().__init__(folder, settings, front)

    def hear(self, paths: Sequence[str]) -> None:
        """Hears the files, or else the radio or the sound card until it is stopped.

        If an input fails, what it gave is saved.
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
            with closing(Microphone(name, self._receiver.carrier.rate)) as source:
                self._hear_live(name, source.listen())

    def hear_stream(self, name: str, carrier: Carrier, stretches: Iterator[np.ndarray]) -> None:
        """Hears what that carrier sends, as it comes."""
        self._tune([type(carrier)], carrier.rate, Usage("", ()))
        self._hear_live(name, stretches)

    def figures(self) -> dict[str, Any]:
        """The input's `level`. While a signal is heard: its figures, and what is known of it."""
        listener = self._receiver.listener
        status = self._placed(listener.status()) if self._is_hearing else {}
        waiting = self._receiver.waiting() if status else []
        return {"level": listener.level.dbfs} | status | next(iter(waiting), {})

    @property
    def _is_hearing(self) -> bool:
        listener = self._receiver.listener
        seconds = listener.samples_since_frame / listener.carrier.rate
        return bool(listener.status()) and seconds <= _SHOWN_FRAMES * listener.carrier.frame_seconds

    def _hear_file(self, path: str, part: int) -> tuple[InputError | None, int]:
        if bits := tuning.bits_in(path, self._choices, self._settings):
            self._tune(bits[0], None, Usage("a modem's output", [BAUD]), not os.path.isfile(path))
            is_packed = tuning.FRAMED_INPUT.of(self._settings) != "soft"
            return self._hear(modem_symbols(self._bytes_of(path), is_packed)), 1
        return self._hear_recording(path, part)

    def _hear_recording(self, path: str, part: int) -> tuple[InputError | None, int]:
        recording = None
        is_audio = any(kinds[0].MEDIUM is Medium.SOUND for kinds in self._choices)
        try:
            with self._front.is_stopped.cutting_short():
                recording = Recording(path, FORMAT.of(self._settings), part, is_audio)
        except UntoldFormatError as fault:
            return _with_way_to_read(fault, path), 1
        except InputError as fault:
            return fault, 1
        if not recording:
            return None, 1
        with closing(recording):
            try:
                with naming_input(path):
                    self._tune_to(recording)
            except InputError as fault:
                return self._with_hint(fault, recording), recording.parts
            is_mono = (
                self._receiver.carrier.MEDIUM is Medium.SOUND and recording.sample_type.is_real
            )
            return self._hear(each.real if is_mono else each for each in recording), recording.parts

    def _with_hint(self, fault: InputError, recording: Recording) -> InputError:
        """A rate that is too low for one mode may be another's own."""
        if not (recording.rate and recording.is_file):
            return fault
        excerpt = hints.Excerpt(recording.rate)
        with suppress(InputError):
            excerpt.add(recording.read_at_most(excerpt.size))
        flags = hints.flags_that_hear(excerpt, _media_of(recording), (), self._settings)
        return InputError(f"{fault}; a frame was found with {flags}") if flags else fault

    def _tune_to(self, recording: Recording) -> None:
        settings, centre = self._settings, recording.centre
        kinds = tuning.carriers_in(recording, self._choices, settings)
        is_baseband = any(kind.MEDIUM is Medium.BASEBAND for kind in kinds)
        is_real = recording.sample_type.is_real
        shift = 1e-6 * PPM.of(settings) * (centre or 0) * (is_baseband and not is_real)
        if (frequency := FREQ.of(settings)) and is_baseband and not centre:
            _log.warning(
                "--freq has no effect on %s, which does not tell its centre", recording.path
            )
        offset = frequency - centre if frequency and centre else OFFSET.of(settings)
        place = {} if offset is None else {OFFSET.name: offset - shift}
        usage = Usage("a recording", [FORMAT, *[FREQ, PPM] * is_baseband])
        self._tune(kinds, recording.rate, usage, not recording.is_file, recording, **place)
        self._centre, self._shift, self._is_real = centre, shift, is_real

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
        carriers = [kind(**kind.tuned(settings, rate, sending=False)) for kind in kinds]
        station.listen_for(carriers, is_recorded=recording is not None)
        station.collector.updates = _LIVE_UPDATES if is_live else 1
        station.collector.started = recording.started if recording else None
        self._recording, self._is_first_input = recording, not self._first_cause
        firsts = {kind.MEDIUM: kind for kind in reversed(kinds)}.values()
        usages = *(kind.usage(sending=False) for kind in reversed(firsts)), port
        self._usages += [usage for usage in usages if usage not in self._usages]
        if self._is_first_input:
            self._excerpt = hints.Excerpt(station.carrier.rate)
            self._first_cause = functools.partial(
                self._why_no_frame, kinds, station.listener, recording
            )

    def _feed(self, stretch: np.ndarray) -> list[Reception]:
        self._front.on_samples(stretch, self._receiver.listener.carrier)
        receptions = self._receiver.feed(stretch)
        if self._receiver.listener.frames_heard:
            self._excerpt = None
        elif self._excerpt and self._is_first_input:
            self._excerpt.add(stretch)
        return receptions

    def _conclude(self, name: str) -> None:
        decoders = [receiver.usage_of(*pair) for pair in sorted(self._decoded)]
        # With no picture, nothing shows which of the receiver's options would have counted.
        given = [each for each in self._settings if decoders or each not in self._options]
        warn_of_unused(given if self._first_cause else (), *decoders, *self._usages)
        super()._conclude(name)

    def _why_none(self) -> str:
        return self._first_cause() if self._first_cause else "no frame was found"

    def _why_no_frame(
        self, tried: tuning.Kinds, listener: AnyListener, recording: Recording | None
    ) -> str:
        if listener.passed_over:
            return "no frame could be used"
        if recording and hints.holds_packets(str(recording.path)):
            return _PACKETS
        media = _media_of(recording) if recording else [tried[0].MEDIUM]
        flags = self._excerpt and hints.flags_that_hear(self._excerpt, media, tried, self._settings)
        if not flags and recording and recording.rate and tried[0].MEDIUM is Medium.SOUND:
            flags = hints.flags_for_baseband_in(recording)
        if flags:
            return f"no frame was found; one was found with {flags}"
        return listener.carrier.why_no_frame(listener.level.trouble(), recording)

    def _skipped(self) -> list[str]:
        return [str(error) for error in self._losses if not isinstance(error, NoPictureError)]

    def _placed(self, status: dict[str, Any]) -> dict[str, Any]:
        """With the offset that a true crystal would give, and the frequency if that is known."""
        if (
            "offset_hz" not in status
            or self._receiver.listener.carrier.MEDIUM is not Medium.BASEBAND
        ):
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
        listener = self._receiver.listener
        carrier = listener.carrier
        status, level = listener.status(), level_in_words(listener.level.dbfs)
        if not self._is_hearing:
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


def _media_of(recording: Recording) -> list[Medium]:
    may_be_sound = recording.sample_type.is_real or recording.format in SOUND_FILES
    return [Medium.BASEBAND, *[Medium.SOUND] * may_be_sound]


def _with_way_to_read(fault: InputError, path: str) -> InputError:
    if hints.holds_packets(path):
        return InputError(f"{path}: {_PACKETS}")
    if flags := hints.flags_that_read(path):
        return InputError(f"{fault}; a frame was found with {flags}")
    return InputError(f"{fault}, or --framed for a modem's output")

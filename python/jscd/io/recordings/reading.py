"""Reading recordings, a stretch at a time."""

import itertools
import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import numpy as np

from jscd.arrays import Samples
from jscd.errors import InputError, UntoldFormatError, naming_input
from jscd.io import clock, files
from jscd.io.recordings import coded_sound, programs, sigmf, wav
from jscd.io.recordings.containers import container_of
from jscd.io.recordings.content import Content, StoredSamples
from jscd.io.recordings.formats import (
    FORMATS,
    HEADERLESS,
    PIPE,
    SOUND_FILES,
    SampleType,
    format_of,
    untold,
)

_STRETCH = 2**17
_READERS = {"ziq": programs.ziq, "sdriq": programs.sdriq}


class Recording:
    """Opens a file or a pipe and reads its header. Of an archive, it opens that `part`.

    `rate` and `centre` are in hertz, from the header or else the name, and None if neither tells.
    So is `started`, in seconds since 1970.
    With `audio`, samples whose format nothing tells are mono16.
    """

    def __init__(
        self,
        path: files.PathLike,
        sample_format: str | None = None,
        part: int = 0,
        audio: bool = False,
    ) -> None:
        self.path, self.part, self.format = path, part, format_of(path, sample_format) or ""
        if audio and not sample_format and (path == PIPE or not self.format):
            self.format = "mono16"
        self.is_file = os.path.isfile(0 if path == PIPE else path)
        self._left_over = b""
        self.share_read: Callable[[], float] = float
        """Gives how far through its file it is, or 0 if that is not known."""
        self._open = ExitStack()
        with self._naming(), self._open:
            stored = self._stored(is_given=bool(sample_format))
            self._chunks = stored.chunks
            if self.is_file:
                if (first := next(stored.chunks, None)) is None:
                    raise InputError(stored.why_empty)
                self._chunks = itertools.chain([first], stored.chunks)
            self._open = self._open.pop_all()
        self.sample_type, self.parts = stored.sample_type, stored.parts
        told = zip(
            (stored.rate, stored.centre), programs.told_by_name(os.path.basename(path)), strict=True
        )
        self.rate, self.centre = (
            next((v for v in both if v and 0 < v < math.inf), None) for both in told
        )
        is_told = 0 < (stored.started or 0) < clock.LATEST
        self.started = stored.started if is_told else programs.start_told_by(os.path.basename(path))

    @property
    def can_be_reopened(self) -> bool:
        """Whether its start can be read a second time."""
        return self.is_file and self.path != PIPE

    def read(self, count: int) -> Samples | None:
        """Up to `count` samples, none if a pipe is idle, and None at the end."""
        content, size = self._left_over, self.sample_type.size
        while len(content) < size:
            with self._naming():
                chunk = next(self._chunks, None)
            if chunk is None:
                return None
            if not chunk:
                break
            content += chunk
        taken = min(len(content) // size, count) * size
        self._left_over = content[taken:]
        return self.sample_type.decode(content[:taken])

    def read_at_most(self, count: int) -> Samples:
        """Of a file: `count` samples, or all that are left."""
        parts = [np.empty(0, np.complex64)]
        while count and (samples := self.read(count)) is not None:
            parts.append(samples)
            count -= samples.size
        return np.concatenate(parts)

    def __iter__(self) -> Iterator[Samples]:
        """What read() gives, to the end."""
        while (samples := self.read(_STRETCH)) is not None:
            yield samples

    def close(self) -> None:
        """Frees the file."""
        self._open.close()

    @contextmanager
    def _naming(self) -> Iterator[None]:
        with files.naming(self.path), naming_input(self.path):
            yield

    def _opened(self, path: files.PathLike) -> Content:
        content = Content(path)
        self._open.callback(content.close)
        self.share_read = content.share_read
        content.unpack()
        return content

    def _stored(self, is_given: bool) -> StoredSamples:
        if self.format == "sigmf":
            return sigmf.stored_samples(self.path, self.part, self._opened)
        content = self._opened(self.path)
        if not is_given or self.format in SOUND_FILES:
            if container := container_of(content):
                self.format = container if container in SOUND_FILES else "wav"
                if container == "wav" and not wav.is_coded(content):
                    return wav.stored_samples(content)
                stored = coded_sound.stored_samples(self.path, content, container, self._open)
                self.share_read = float
                return stored
            if self.format in SOUND_FILES and content.peek(1):
                raise UntoldFormatError(
                    f"not a {self.format.upper()} file: if it has no header, give --format"
                )
            self.format = "ziq" if content.peek(4) == b"ZIQ_" else self.format
        if self.format in SOUND_FILES:
            raise InputError("the recording is empty")
        if self.format in _READERS:
            return _READERS[self.format](content)
        # GNU Radio's File Meta Sink has no ending of its own.
        if self.format == "gr-meta" or (content.is_file and programs.is_gr_meta(content)):
            self.format = "gr-meta"
            return programs.gr_meta(content)
        has_headers = not is_given and os.path.isfile(f"{self.path}.hdr")
        if has_headers and programs.is_gr_meta(headers := self._opened(f"{self.path}.hdr")):
            self.format = "gr-meta"
            return programs.gr_meta(content, headers)
        if not self.format:
            raise untold(FORMATS)
        if wav.is_wav(content.peek(12)):
            raise InputError("it is a WAV file: give --format wav")
        return StoredSamples(SampleType.named(HEADERLESS[self.format]), content.chunks())

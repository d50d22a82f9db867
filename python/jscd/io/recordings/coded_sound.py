"""Sound that needs a decoder, which is libsndfile or ffmpeg."""

import logging
import os
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from typing import IO

from jscd.errors import InputError
from jscd.io import files
from jscd.io.recordings import wav
from jscd.io.recordings.content import Content, StoredSamples
from jscd.io.recordings.formats import PIPE, SampleType
from jscd.io.system import system
from jscd.text import printable

_LIBSNDFILES_OWN = ("flac", "ogg")
_LIBSNDFILE_ALSO = ("wav", "w64", "mp3", "au", "aiff", "caf")
_LONGEST_OGG_PAGE = 65307
_MOST_SPOOLED = 2**31  # bytes of a pipe that are kept on disk
_SAID_BYTES = 400

_log = logging.getLogger(__name__)


class _NoDecoderError(InputError):
    """Its words say how to get one."""


def stored_samples(
    path: files.PathLike, content: Content, container: str, opened: ExitStack
) -> StoredSamples:
    """The first sound track of that container, as ffmpeg names it. `opened` ends the decoder."""
    is_plain = content.is_file and not content.is_packed and path != PIPE
    decoders = [lambda: _by_ffmpeg(path, None if is_plain else content, container, opened)]
    if is_plain and container in _LIBSNDFILES_OWN + _LIBSNDFILE_ALSO:
        decoders.insert(container in _LIBSNDFILE_ALSO, lambda: _by_libsndfile(path))
    faults = []
    for decoder in decoders:
        try:
            return decoder()
        except InputError as fault:
            faults.append(fault)
    if refusals := [fault for fault in faults if not isinstance(fault, _NoDecoderError)]:
        raise refusals[0]
    raise InputError(f"this sound needs an extra: {', or '.join(map(str, faults))}")


def _by_ffmpeg(
    path: files.PathLike, piped: Content | None, container: str, opened: ExitStack
) -> StoredSamples:
    if not (program := shutil.which("ffmpeg")):
        raise _NoDecoderError("install ffmpeg")
    if piped and container == "mov":  # its index may come last
        source, piped = _spooled(piped, opened), None
    else:
        source = os.path.abspath(path)
    # With the container and the protocols fixed, no file can make it open another or a socket.
    command = [program, "-v", "error", "-protocol_whitelist", "file,pipe", "-f", container]
    command += ["-i", "pipe:0" if piped else f"file:{source}", "-map", "0:a:0", "-nostdin"]
    command += ["-af", "aformat=channel_layouts=mono|stereo", "-c:a", "pcm_f32le", "-f", "wav", "-"]
    said = opened.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    stdin = subprocess.PIPE if piped else subprocess.DEVNULL
    process = subprocess.Popen(command, 0, None, stdin, subprocess.PIPE, said, **system.APART)
    assert process.stdout
    opened.enter_context(process.stdout)
    opened.callback(process.wait)
    opened.callback(process.kill)
    if piped:
        threading.Thread(target=_feed, args=(piped, process.stdin), daemon=True).start()
    decoded = opened.enter_context(closing(Content(os.dup(process.stdout.fileno()))))

    def complaint() -> str:
        process.wait()
        said.seek(0)
        line = said.read(_SAID_BYTES).decode(errors="replace").partition("\n")[0]
        is_mute = "matches no streams" in line
        return "it has no sound track" if is_mute else re.sub(r"^(\[.*?\]|file:.*?:) ", "", line)

    if not decoded.peek(1):
        raise InputError(f"the audio cannot be read: {complaint()}")
    stored = wav.stored_samples(decoded)

    def chunks() -> Iterator[bytes]:
        yield from stored.chunks
        if complaint() or process.returncode:
            _warn_of_damage(path)

    return replace(stored, chunks=chunks())


def _spooled(content: Content, opened: ExitStack) -> str:
    path = os.path.join(opened.enter_context(tempfile.TemporaryDirectory()), "sound")
    with open(path, "wb") as file:
        file.writelines(content.chunks(_MOST_SPOOLED))
    return path


def _feed(content: Content, pipe: IO[bytes]) -> None:
    with suppress(OSError, ValueError), pipe:  # either end may be closed at any time
        for chunk in content.chunks():
            files.write_all(pipe, chunk)


def _warn_of_damage(path: files.PathLike) -> None:
    _log.warning("%s", printable(f"{path}: some of the audio is damaged or cut off"))


def _by_libsndfile(path: files.PathLike) -> StoredSamples:
    try:
        import soundfile
    except (ImportError, OSError):
        raise _NoDecoderError("pip install soundfile") from None
    try:
        sound = soundfile.SoundFile(os.fsencode(path) if os.name == "posix" else os.fspath(path))
    except RuntimeError as error:
        raise InputError(f"the audio cannot be read: {error}") from None
    if sound.channels > 2:
        raise InputError(f"it has {sound.channels} channels; audio has one, and I and Q two")

    def chunks() -> Iterator[bytes]:
        with sound:
            missing = sound.frames  # huge if the file's end was not found
            try:
                while (frames := sound.read(2**14, "float32")).size:
                    missing -= len(frames)
                    yield frames.tobytes()
            except RuntimeError as error:
                raise InputError(f"the rest of the audio cannot be read: {error}") from None
        if missing > 0 or _is_cut_ogg(path):
            _warn_of_damage(path)

    return StoredSamples(SampleType("f", 4, "=", sound.channels == 1), chunks(), sound.samplerate)


def _is_cut_ogg(path: files.PathLike) -> bool:
    """Whether no page near its end is marked as the last. A newer libsndfile does not tell."""
    with open(path, "rb") as file:
        is_ogg = file.read(4) == b"OggS"
        file.seek(max(file.seek(0, os.SEEK_END) - _LONGEST_OGG_PAGE, 0))
        return is_ogg and not re.search(rb"OggS\0[\4-\7]", file.read())

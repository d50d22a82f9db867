"""Packets from files, folders, pipes, serial ports and sockets to a folder of pictures."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

from jscd.errors import InputError
from jscd.io import files, folders, sockets
from jscd.io.recordings.formats import format_of
from jscd.link.unpacker import USAGE, Unpacker
from jscd.options import Settings, only
from jscd.station.receiving import Front, Receiving

_MOST_NAMED = 8


class PacketReceiving(Receiving):
    """It takes the settings of an Unpacker."""

    _receiver: Unpacker

    def __init__(self, folder: files.PathLike, settings: Settings, front: Front) -> None:
        self._receiver = Unpacker(on_error=self._lose, **only(USAGE.options, settings))
        super().__init__(folder, settings, front)

    def hear(self, paths: Sequence[str]) -> None:
        """Hears each in turn. A socket or a port goes on until it is stopped."""
        self._names = [name for path in paths for name in folders.files_under(path)]
        self.hear_files(self._names)

    def hear_stream(self, name: str, packets: Iterator[bytes]) -> None:
        """Hears them as they come."""
        self._names = [name]
        self._hear_live(name, packets)

    def figures(self) -> dict[str, Any]:
        """What the latest picture that is not whole has, and what it needs."""
        return next(reversed(self._receiver.waiting()), {})

    def _hear_file(self, path: str, part: int) -> tuple[InputError | None, int]:
        chunks = sockets.received(path) if sockets.is_socket(path) else self._bytes_of(path)
        with closing(chunks):
            return self._hear(chunks), 1

    def _progress(self) -> str:
        return "".join(map(_in_words, self._receiver.waiting()[-1:]))

    def _why_none(self) -> str:
        is_recording = len(self._names) == 1 and format_of(self._names[0], None) not in (
            None,
            "cf32",
        )
        advice = "; for a recording, use `jscd rx`" * is_recording
        return [f"no packet was found{advice}", *self._too_few()][-1]

    def _skipped(self) -> list[str]:
        return [*map(str, self._losses), *self._too_few()[-_MOST_NAMED:]]

    def _too_few(self) -> list[str]:
        return [_in_words(each) for each in self._receiver.waiting() if not each["has_picture"]]


def _in_words(status: dict[str, Any]) -> str:
    sender = f" from {status['callsign']}" if "callsign" in status else ""
    step = "the next step" if status["has_picture"] else "a first picture"
    return f"{status['packets_heard']} packets{sender}, and {step} needs {status['packets_wanted']}"

"""Packets from files and pipes to a folder of pictures."""

from typing import Any

from jscd.errors import InputError
from jscd.io import files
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

    def _hear_file(self, path: str, part: int) -> tuple[InputError | None, int]:
        return self._hear(self._bytes_of(path)), 1

    def _progress(self) -> str:
        return "".join(map(_in_words, self._receiver.waiting()[-1:]))

    def _why_none(self) -> str:
        return ["no packet was found", *self._too_few()][-1]

    def _skipped(self) -> list[str]:
        return [*map(str, self._losses), *self._too_few()[-_MOST_NAMED:]]

    def _too_few(self) -> list[str]:
        return [_in_words(each) for each in self._receiver.waiting() if not each["has_picture"]]


def _in_words(status: dict[str, Any]) -> str:
    sender = f" from {status['callsign']}" if "callsign" in status else ""
    step = "the next step" if status["has_picture"] else "a first picture"
    return f"{status['packets_heard']} packets{sender}, and {step} needs {status['packets_wanted']}"

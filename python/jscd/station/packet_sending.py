"""Pictures to packets in a file or a pipe."""

from collections.abc import Iterable
from typing import Any

from jscd.arrays import Picture
from jscd.carriers.packets.packet import as_kiss
from jscd.io import files, playlist
from jscd.io.recordings import writing
from jscd.io.recordings.formats import PIPE
from jscd.link.packer import USAGE, Packer
from jscd.options import Usage, only, switch, warn_of_unused
from jscd.station import tuning
from jscd.station.sending import Sending

KISS = switch("kiss", "put each packet in a KISS frame, for a TNC")


class PacketSending(Sending):
    """It also takes the settings of a Packer, and `kiss`."""

    def send(self, path: str) -> None:
        """Writes each picture's packets."""
        mode = tuning.mode_asked_for(self._settings, packets=True)
        self._packer = packer = Packer(**only(USAGE.options, {**self._settings, "mode": mode}))
        if path != PIPE:
            files.check_writable(path)
        self._prepare(packer.most_pixels, packer.labeller, [path])
        warn_of_unused(self._settings, USAGE, Usage("", [KISS]), playlist.usage(self._settings))
        self._to_file(path, writing.writing_bytes(path))

    def _encode(self, picture: Picture) -> list[bytes]:
        return self._packer.pack(picture)

    def _parts(self, coded: list[bytes], meta: dict[str, Any]) -> Iterable[bytes]:
        counts = {"packets": len(coded), "packet_bytes": len(coded[0])}
        self._on_sent(meta | counts, "{packets} packets of {packet_bytes} bytes".format(**counts))
        return map(as_kiss, coded) if KISS.of(self._settings) else coded

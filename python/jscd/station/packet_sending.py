"""Pictures to packets in a file, a pipe, a serial port or a socket."""

import dataclasses
import logging
import os
import time
from collections.abc import Iterator
from typing import Any

from jscd.arrays import Picture
from jscd.carriers.packets import tnc
from jscd.io import files, playlist, sockets, terminals
from jscd.io.recordings import writing
from jscd.io.recordings.formats import PIPE
from jscd.io.system import system
from jscd.link.packer import USAGE, Packer
from jscd.options import Usage, only, switch, warn_of_unused
from jscd.schemes.budget import SYMBOL_RATE
from jscd.station import tuning
from jscd.station.sending import Sending

KISS = switch("kiss", "put each packet in a KISS frame")
PACE = dataclasses.replace(
    SYMBOL_RATE,
    default=None,
    help="the radio's bits a second, which set the pace (default: 1200 for a TNC, else no limit)",
)
OPTIONS = (KISS, PACE, terminals.BAUD)

_TNC_BITS_A_SECOND = 1200
_AHEAD_SECONDS = 2  # of air time that a TNC is given in advance, so that it stays keyed
_WAIT_SECONDS = 0.05

_log = logging.getLogger(__name__)


class PacketSending(Sending):
    """It also takes the settings of a Packer, and OPTIONS."""

    share_sent = 0.0
    """Of the present picture's packets."""

    def send(self, path: str) -> None:
        """Writes each picture's packets."""
        settings, is_socket = self._settings, sockets.is_socket(path)
        mode = tuning.mode_asked_for(settings, packets=True)
        self._packer = packer = Packer(**only(USAGE.options, {**settings, "mode": mode}))
        if path != PIPE and not is_socket:
            files.check_writable(path)
        self._prepare(packer.most_pixels, packer.labeller, [path])
        is_framed, is_port = packer.for_a_tnc or KISS.of(settings), system.is_device(path)
        is_live = is_socket or writing.is_pipe(path)
        is_tnc = (is_socket and is_framed) or (is_port and packer.for_a_tnc)
        self._pace = is_live and (PACE.of(settings) or is_tnc * _TNC_BITS_A_SECOND)
        self._sent_by = time.monotonic()
        has_speed = is_port or (path == PIPE and os.isatty(1))
        port = Usage("this output", [KISS, *[PACE] * is_live, *[terminals.BAUD] * has_speed])
        warn_of_unused(settings, USAGE, port, playlist.usage(settings))
        if is_socket and not is_framed:
            _log.warning("a TNC takes only KISS frames: for one, give --mode tnc")
        baud = terminals.BAUD.of(settings)
        self._to_file(
            sockets.sending(path) if is_socket else writing.writing_bytes(path, baud), is_live
        )

    def _encode(self, picture: Picture) -> list[bytes]:
        packets = self._packer.pack(picture)
        is_bare = KISS.of(self._settings) and not self._packer.for_a_tnc
        return list(map(tnc.as_kiss, packets)) if is_bare else packets

    def _parts(self, coded: list[bytes], meta: dict[str, Any]) -> Iterator[bytes]:
        counts = {"packets": len(coded), "packet_bytes": self._packer.packet_bytes}
        self._on_sent(meta | counts, "{packets} packets of {packet_bytes} bytes".format(**counts))
        for number, packet in enumerate(coded):
            self.share_sent = number / len(coded)
            if self._pace:
                self._on_progress(f"sending {meta['name']}, {self.share_sent:.0%}")
                self._wait_for_the_radio(tnc.air_bits(packet) / self._pace)
            yield packet

    def _wait_for_the_radio(self, seconds: float) -> None:
        """A TNC drops what overfills its queue, and does not say so."""
        while self._sent_by - time.monotonic() > _AHEAD_SECONDS and not self._is_stopped():
            time.sleep(_WAIT_SECONDS)
        self._sent_by = max(self._sent_by, time.monotonic()) + seconds

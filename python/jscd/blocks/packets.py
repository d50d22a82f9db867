"""Pictures in packets, as PDUs."""

import queue
import re
import time
from collections import OrderedDict, deque
from contextlib import suppress
from typing import Any

import numpy as np
import pmt

from jscd import checks
from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.base import SYSTEM, Block, MessageSource
from jscd.carriers.packets.packet import Packet
from jscd.carriers.packets.scanner import Scanner
from jscd.errors import InputError, naming_input
from jscd.link import packer
from jscd.link.packer import Packer
from jscd.link.receiver import Reception
from jscd.link.unpacker import Unpacker
from jscd.options import names

_MOST_WAITING = 256  # pictures
_WAIT_SECONDS = 0.02


class packet_encoder(MessageSource):
    """Pictures in, a PDU for each packet out; see jscd.Packer. `packets` of 0 takes the default.

    It sends `rate` packets a second, or with 0 as fast as they are taken. With `as_hex`, each is a
    PMT symbol of hexadecimal digits in place of a PDU.
    """

    _due: float
    SETTINGS = ("rate", "as_hex", *names(packer.USAGE.options))

    def __init__(
        self,
        packets: int = 0,
        packet_bytes: int = 255,
        callsign: str = "",
        rate: float = 0,
        as_hex: bool = False,
        **options: Any,
    ) -> None:
        settings = {"packets": packets, "packet_bytes": packet_bytes, "callsign": callsign}
        self._counts = OrderedDict[int, int]()  # the pictures' numbers go on across a change
        self._set_up(rate=rate, as_hex=as_hex, **settings, **options)
        self._forget_run()
        super().__init__(ports=["out"])
        self._handle(SYSTEM, self._end_when_sent)

    def is_busy(self) -> bool:
        """Whether a picture is waiting for its turn."""
        return not self._waiting.empty()

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        """Queues the picture for the thread that sends."""
        if self._waiting.qsize() >= _MOST_WAITING:
            raise InputError("pictures arrive faster than they are sent; one was dropped")
        self._waiting.put((picture, meta))

    def on_resume(self) -> None:
        """Waits for its source to end again."""
        self._source_has_ended = False

    def send_next(self) -> bool:
        """Publishes the next packet if it is due, or packs the next picture."""
        if not self._packets:
            if self._source_has_ended and self._waiting.empty():
                return False
            with suppress(queue.Empty):
                picture, meta = self._waiting.get(timeout=_WAIT_SECONDS)
                with naming_input(meta.get("name", "a picture")):
                    self._packets += self._packer.pack(picture)
        elif (early := self._due - time.monotonic()) > 0:
            time.sleep(min(early, _WAIT_SECONDS))
        else:
            self._due = max(self._due, time.monotonic() - self._interval) + self._interval
            self.publish("out", self._message_of(self._packets.popleft()))
        return True

    def _forget_run(self) -> None:
        self._waiting: queue.Queue[tuple[Picture, pdu.Meta]] = queue.Queue()
        self._packets: deque[bytes] = deque()
        self._due, self._source_has_ended = time.monotonic(), False

    def _configure(self, packets: int, rate: float, as_hex: bool, **settings: Any) -> None:
        rate = checks.number("rate", rate, 0, 1e6)
        if settings.get("mode") and settings["packet_bytes"] == 255:  # the field cannot be left out
            del settings["packet_bytes"]
        self._packer = coder = Packer(packets=packets or None, **settings)
        coder.labeller.counts = self._counts
        self._interval, self._as_hex = 1 / rate if rate else 0, as_hex

    def _end_when_sent(self, message: Any) -> None:
        if self._has_sent_all:
            self.system_handler(message)
        else:
            self._drain()
            self._source_has_ended = True

    def _message_of(self, packet: bytes) -> Any:
        if self._as_hex:
            return pmt.intern(packet.hex())
        return pmt.cons(pmt.make_dict(), pdu.bytes_to_pmt(packet))


class packet_channel(Block):
    """Drops each message with the chance `loss`, and passes the others on."""

    SETTINGS = ("loss", "seed")

    def __init__(self, loss: float = 0.2, seed: int = 0) -> None:
        self._seed: int | None = None
        self._set_up(loss=loss, seed=seed)
        super().__init__(ports=["out"])

    def on_message(self, message: Any) -> None:
        """Passes the message on, or drops it."""
        if self._rng.random() >= self._loss:
            self.publish("out", message)

    def _configure(self, loss: float, seed: int) -> None:
        seed, self._loss = checks.integer("seed", seed, 0), checks.number("loss", loss, 0, 1)
        if seed != self._seed:
            self._seed, self._rng = seed, np.random.default_rng(seed)


class packet_decoder(Block):
    """Messages that hold packets in, pictures out; see jscd.Unpacker.

    A message is a PDU, a bare u8vector, or a PMT symbol of bytes or of hexadecimal digits. Other
    bytes may surround a packet. After each, `status` says what its picture has and needs.

    Without `combine`, each sending of a picture stands alone, so its packets must come in order.
    Its pictures are then previews, and the best is given again when the next sending begins.
    """

    SETTINGS = ("model", "max_pixels", "combine", "enhance")

    def __init__(
        self,
        model: str = "",
        max_pixels: int | None = None,
        combine: bool = True,
        enhance: str = "auto",
    ) -> None:
        self._errors: list[Exception] = []
        self._unpacker = Unpacker(on_error=self._errors.append)
        self._set_up(model=model, max_pixels=max_pixels, combine=combine, enhance=enhance)
        self._latest: Packet | None = None
        self._preview: Reception | None = None
        super().__init__(ports=["out", "status"])

    def on_message(self, message: Any) -> None:
        """Takes any packets in the message, and publishes the pictures that improve."""
        content = _bytes_of(message)
        if not self._combine:
            self._notice_new_sending(content)
        heard, receptions = self._unpacker.packets_heard, self._unpacker.feed(content)
        for reception in receptions:
            self._deliver(reception, is_preview=not (self._combine or reception.status["final"]))
        if self._unpacker.packets_heard > heard and not receptions and self.is_connected("status"):
            for status in self._unpacker.waiting()[-1:]:
                self.publish("status", pdu.status_to_pdu(status))
        while self._errors:
            self.report(self._errors.pop(0))

    def on_end(self, stopped: bool) -> None:
        """Publishes the last preview as finished."""
        if self._preview:
            self._deliver(self._preview, is_preview=False)

    def _configure(self, combine: bool, **settings: Any) -> None:
        self._unpacker.receiver, self._combine = Unpacker(**settings).receiver, combine

    def _deliver(self, reception: Reception, is_preview: bool) -> None:
        self._preview = reception if is_preview else None
        status = reception.status | {"preview": is_preview}
        self.publish("status", pdu.status_to_pdu(status))
        self.publish_picture(reception.picture, status)

    def _notice_new_sending(self, content: bytes) -> None:
        for packet in Scanner().feed(content)[:1]:
            last, self._latest = self._latest, packet
            if last and (packet.series != last.series or packet.number < last.number):
                self.on_end(stopped=False)
                self._empty()

    def _empty(self) -> None:
        receiver = self._unpacker.receiver
        self._unpacker = Unpacker(on_error=self._errors.append)
        self._unpacker.receiver = receiver


def _bytes_of(message: Any) -> bytes:
    content = pmt.cdr(message) if pmt.is_pair(message) else message
    if pmt.is_u8vector(content):
        return pdu.pmt_to_bytes(content).tobytes()
    if not pmt.is_symbol(content):
        raise InputError("a packet message is a PDU of bytes, a u8vector or a symbol")
    text = pmt.serialize_str(content)[3:]  # a symbol need not be UTF-8
    return bytes.fromhex(text.decode()) if re.fullmatch(rb"([0-9a-fA-F]{2})+", text) else text

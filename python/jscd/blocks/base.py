"""What every block shares: guarded work, back-pressure on messages, and an orderly end."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pmt

from gnuradio import gr
from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.errors import InputError, NoPictureError

IN = pmt.intern("in")
POLL_SECONDS = 0.0005
BUFFER_ITEMS = 2**17  # every call into Python costs as much as thousands of items do

_log = logging.getLogger(__name__)
# The scheduler crashes on a connected Python block that has been collected.
_blocks: list["Block"] = []


class Block(gr.basic_block):
    """A subclass that takes pictures on the port `in` defines on_picture()."""

    def __init__(
        self, inputs: Sequence[type] = (), outputs: Sequence[type] = (), ports: Sequence[str] = ()
    ) -> None:
        super().__init__(type(self).__name__, list(inputs), list(outputs))
        self.on_error: Callable[[Exception], None] = self._log_error
        """Hears of whatever is dropped. Replace it to collect errors instead of logging them."""
        self._ports, self._stopped = ports, False
        self._receiving = threading.RLock()
        self.set_tag_propagation_policy(gr.TPP_DONT)
        for index in range(len(outputs)):
            self.set_min_output_buffer(index, BUFFER_ITEMS)
        for port in ports:
            self.message_port_register_out(pmt.intern(port))
        self._takes_pictures = type(self).on_picture is not Block.on_picture
        if self._takes_pictures:
            self.message_port_register_in(IN)
            self.set_msg_handler(IN, self._receive)
        _blocks.append(self)

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        raise NotImplementedError

    def on_end(self) -> None:
        """The input has ended or the flowgraph was stopped. Messages still reach jscd blocks."""

    def is_busy(self) -> bool:
        """Whether a producer of messages should wait."""
        return False

    def start(self) -> bool:
        if self._stopped:
            # In a second run, a listener that has yet to start must not count as ended.
            for port in self._ports:
                for block in self._listeners(port):
                    block._stopped = False
        self._stopped = False
        return True

    def stop(self) -> bool:
        self._stopped = True
        self._drain()
        with self.guarded():
            self.on_end()
        return True

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """An exception would kill the block's thread, and the flowgraph would never end."""
        try:
            yield
        except Exception as error:
            self.on_error(error)

    def publish(self, port: str, message: Any) -> None:
        """Returns once the jscd blocks on that port have taken the message."""
        listeners = self._listeners(port)
        _wait_while(lambda: any(block.is_busy() and not block._stopped for block in listeners))
        self.message_port_pub(pmt.intern(port), message)
        _wait_while(lambda: any(block.nmsgs(IN) and not block._stopped for block in listeners))
        for block in listeners:
            if block._stopped:
                block._drain()

    def publish_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        self.publish("out", pdu.picture_to_pdu(picture, meta))

    def is_connected(self, port: str) -> bool:
        return bool(self._subscribers(port))

    def is_abandoned(self, port: str) -> bool:
        """Whether the port's messages go only to jscd blocks that have ended."""
        ended = sum(block._stopped for block in self._listeners(port))
        return 0 < ended == len(self._subscribers(port))

    def _subscribers(self, port: str) -> list[str]:
        targets = self.message_subscribers(pmt.intern(port))
        count = 0 if pmt.is_null(targets) else pmt.length(targets)
        return [pmt.symbol_to_string(pmt.car(pmt.nth(i, targets))) for i in range(count)]

    def _listeners(self, port: str) -> list["Block"]:
        names = self._subscribers(port)
        return [block for block in _blocks if block._takes_pictures and block.alias() in names]

    def _drain(self) -> None:
        """Takes the messages that the scheduler will no longer deliver."""
        with self._receiving:
            while self._takes_pictures and self.nmsgs(IN):
                self._receive(self.delete_head_nowait(IN))

    def _receive(self, message: Any) -> None:
        with self._receiving, self.guarded():
            self.on_picture(*pdu.pdu_to_picture(message))

    def _log_error(self, error: Exception) -> None:
        expected = isinstance(error, InputError | NoPictureError)
        _log.warning("%s: %s", self.alias(), error, exc_info=None if expected else error)


def _wait_while(condition: Callable[[], bool]) -> None:
    pause = POLL_SECONDS
    while condition():
        time.sleep(pause)
        pause = min(1.2 * pause, 0.02)

"""What every block shares: guarded work, back-pressure on messages, and an orderly end."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pmt

from jscd.arrays import Picture
from jscd.blocks import pdu
from jscd.blocks.lifetime import KeptBlock, blocks_by_alias
from jscd.blocks.tunable import Tunable
from jscd.errors import InputError, NoPictureError
from jscd.text import printable

IN = pmt.intern("in")
SYSTEM, DONE = pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1))
"""The port and the message that end a block with no input stream."""
POLL_SECONDS = 0.0005

_log = logging.getLogger(__name__)


class Block(KeptBlock, Tunable):
    """The base of every block.

    A subclass that takes pictures on the port `in` defines on_picture(). For other messages there,
    it defines on_message(). A run begins with on_start(). A lock() looks like any other stop, so it
    calls on_end(), and unlock() then calls on_resume().
    """

    def __init__(
        self, inputs: Sequence[type] = (), outputs: Sequence[type] = (), ports: Sequence[str] = ()
    ) -> None:
        super().__init__(type(self).__name__, list(inputs), list(outputs))
        self._ports, self._warned = ports, ""
        self._ended = self._is_done = self._stopping = False
        self._receiving = threading.RLock()
        for port in ports:
            self.message_port_register_out(pmt.intern(port))
        self._takes_pictures = (type(self).on_picture, type(self).on_message) != (
            Block.on_picture,
            Block.on_message,
        )
        if self._takes_pictures:
            self._handle(IN, self._receive)

    def on_error(self, error: Exception) -> None:
        """Is given the cause of whatever is dropped, and logs it. Replace it to collect them."""
        expected = isinstance(error, InputError | NoPictureError)
        _log.warning("%s: %s", self.alias(), printable(error), exc_info=None if expected else error)

    def on_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        """Takes a picture that came on the port `in`."""
        raise NotImplementedError

    def on_message(self, message: Any) -> None:
        """Takes any message that came on the port `in`."""
        self.on_picture(*pdu.pdu_to_picture(message))

    def on_start(self) -> None:
        """A run begins."""

    def on_resume(self) -> None:
        """The run goes on after a lock. The buffers are empty, and no block counts as ended."""

    def on_end(self, stopped: bool) -> None:
        """It has ended by itself, or was `stopped` or locked. Messages still reach jscd blocks."""

    def is_busy(self) -> bool:
        """Whether a producer of messages should wait."""
        return False

    def start(self) -> bool:
        """Called by the scheduler at the start of a run, and after each unlock()."""
        # A listener that has yet to start again must not count as ended.
        for block in self, *(each for port in self._ports for each in self._listeners(port)):
            block._ended = block._is_done = False
        with self.guarded():
            if self._note_start():
                self.on_resume()
            else:
                self._forget_run()
                self.on_start()
        return True

    def stop(self) -> bool:
        """Called by the scheduler at the end of a run, and at each lock()."""
        self._is_done = bool(self.detail() and self.detail().done())
        self._ended, self._stopping = True, not self._is_done
        with self.guarded():
            # All of them, since a block that has ended cannot see its output being read.
            with self._flowgraph.measuring:
                for block in self._flowgraph.blocks:
                    block._measure_buffers()
            self._drain()
            self.on_end(self._stopping)
        self._stopping = False
        self._let_go()
        return True

    def _forget_run(self) -> None:
        """Drops what a stop left unfinished, once it is plain that it was no lock."""

    def _empty(self) -> None:
        self._forget_run()

    def _measure_buffers(self) -> None:
        """Notes what an unlock() would now drop."""

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """An exception would kill the block's thread, and the flowgraph would never end."""
        try:
            yield
        except Exception as error:
            self.report(error)

    def report(self, error: Exception) -> None:
        """Passes it to on_error(), unless it is only that a stop cut a picture short."""
        if not (self._stopping and isinstance(error, NoPictureError)):
            self.on_error(error)

    def warn_once(self, cause: str) -> None:
        """Tells on_error() of settings that look wrong, unless it has just done so."""
        if cause != self._warned:
            self._warned = cause
            self.report(InputError(cause))

    def publish(self, port: str, message: Any) -> None:
        """Returns once the jscd blocks on that port have taken the message."""
        listeners = self._listeners(port)
        wait_while(lambda: any(block.is_busy() and not block._ended for block in listeners))
        self.message_port_pub(pmt.intern(port), message)
        wait_while(lambda: any(block.nmsgs(IN) and not block._ended for block in listeners))
        for block in listeners:
            if block._ended:
                block._drain()

    def publish_picture(self, picture: Picture, meta: pdu.Meta) -> None:
        """Publishes a picture on the port `out`."""
        self.publish("out", pdu.picture_to_pdu(picture, meta))

    def is_connected(self, port: str) -> bool:
        """Whether any block takes the port's messages."""
        return bool(self._subscribers(port))

    def is_abandoned(self, port: str) -> bool:
        """Whether the port's messages go only to jscd blocks that have ended."""
        ended = sum(block._is_done for block in self._listeners(port))
        return 0 < ended == len(self._subscribers(port))

    def _handle(self, port: Any, method: Callable[[Any], None]) -> None:
        self.message_port_register_in(port)
        self.set_msg_handler(port, method)
        self.msg_handlers.clear()  # the method is called by name, and keeping it would be a cycle

    def _subscribers(self, port: str) -> list[str]:
        targets = self.message_subscribers(pmt.intern(port))
        count = 0 if pmt.is_null(targets) else pmt.length(targets)
        return [pmt.symbol_to_string(pmt.car(pmt.nth(i, targets))) for i in range(count)]

    def _listeners(self, port: str) -> list["Block"]:
        blocks = map(blocks_by_alias.get, self._subscribers(port))
        return [block for block in blocks if block and block._takes_pictures]

    def _drain(self) -> None:
        """Takes the messages that the scheduler will no longer deliver."""
        with self._receiving:
            while self._takes_pictures and self.nmsgs(IN):
                self._receive(self.delete_head_nowait(IN))

    def _receive(self, message: Any) -> None:
        with self._receiving, self.guarded():
            self.on_message(message)


class MessageSource(Block):
    """Publishes from a thread of its own, since a message handler that waits cannot be stopped."""

    def send_next(self) -> bool:
        """Publishes a message, or waits briefly for one. Returns whether there may be more."""
        raise NotImplementedError

    def start(self) -> bool:
        """Starts the thread."""
        super().start()
        self._has_sent_all = False
        self._thread = threading.Thread(target=self._send_all, daemon=True)
        self._thread.start()
        return True

    def on_end(self, stopped: bool) -> None:
        """Waits for the thread, so that the program does not exit under it."""
        self._thread.join()

    def _send_all(self) -> None:
        while not (self._ended or self._has_sent_all):
            with self.guarded():
                self._has_sent_all = not self.send_next()
        if not self._ended:
            self._post(SYSTEM, DONE)


def wait_while(condition: Callable[[], bool]) -> None:
    """Polls, less and less often."""
    pause = POLL_SECONDS
    while condition():
        time.sleep(pause)
        pause = min(1.2 * pause, 0.02)

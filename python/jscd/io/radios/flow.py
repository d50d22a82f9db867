"""Moving samples to or from a radio, with a watch on whether they still flow."""

import logging
import math
import threading
import time
from collections.abc import Callable

from jscd.arrays import Samples
from jscd.io.radios import soapy
from jscd.io.radios.radio import Radio
from jscd.io.radios.soapy import SoapyError

WAIT_SECONDS = 0.1

_DEAD_SECONDS = 4
_WARNING_SECONDS = 10
_STOPPED = "has stopped (was it unplugged?)"

_log = logging.getLogger(__name__)


class Flow:
    """Runs `work` in a thread of its own, since a driver may ignore its timeout for good."""

    def __init__(self, radio: Radio, work: Callable[[], None]) -> None:
        self.is_closing = False
        self._radio, self._is_started, self._fault = radio, False, list[Exception]()
        self._waited, self._called_at, self._warned = 0.0, math.inf, -math.inf
        self._thread = threading.Thread(target=self._run, args=[work], daemon=True)

    def start(self) -> None:
        """Starts the thread, unless it has been started. The first transfer starts the stream."""
        if not self._thread.ident:
            self._thread.start()

    def transfer(self, samples: Samples, ends_burst: bool = False) -> int:
        """Returns how many samples moved, or a negative code. It gives up when none ever do."""
        if not self._is_started:
            with self._radio.blaming("cannot start its stream"):
                self._radio.device.start(self._radio.settings.stream_arguments)
            self._is_started = True
        with self._radio.blaming(_STOPPED):
            self._called_at = started = time.monotonic()
            count = self._radio.device.transfer(samples, WAIT_SECONDS, ends_burst)
            self._called_at = math.inf
            if count <= 0 and count not in (soapy.OVERFLOW, soapy.UNDERFLOW):
                time.sleep(WAIT_SECONDS / 100)
            self._waited = 0 if count > 0 else self._waited + min(time.monotonic() - started, 1)
            if self._waited > _DEAD_SECONDS:
                raise SoapyError(soapy.describe(count or soapy.TIMEOUT))
        return count

    def check(self) -> None:
        """For the other threads: raises InputError if the work has failed, or the driver hangs."""
        if self._fault:
            raise self._fault[0]
        if time.monotonic() > self._called_at + _DEAD_SECONDS:
            with self._radio.blaming(_STOPPED):
                raise SoapyError("its driver does not answer")

    def warn(self, trouble: str) -> None:
        """Logs it, unless there has just been a warning."""
        if time.monotonic() > self._warned + _WARNING_SECONDS:
            self._warned = time.monotonic()
            _log.warning("%s; a lower --rate helps", trouble)

    def close(self) -> None:
        """Ends the work, and frees the radio. To free it under a call that hangs would crash."""
        self.is_closing = True
        if self._thread.ident:
            self._thread.join(1)
        if not self._thread.is_alive():
            self._radio.close()

    def _run(self, work: Callable[[], None]) -> None:
        try:
            work()
        except Exception as error:
            self._fault.append(error)

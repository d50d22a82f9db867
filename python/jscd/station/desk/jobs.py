"""Work that goes on in a thread, and the warnings that it gives."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from jscd.errors import InputError, NoPictureError
from jscd.io.signals import Signals
from jscd.text import printable

_MOST_NOTICES, _NOTICE_SECONDS = 4, 20

_log = logging.getLogger(__name__)


class Job:
    """A sending in a thread of its own. `kind` is air, tune or practice."""

    def __init__(self, kind: str, work: Callable[["Job"], None]) -> None:
        self.kind, self.is_stopped = kind, Signals()
        self.error: str | None = None
        self.share_sent: Callable[[], float] = float
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self.thread.start()

    @property
    def is_busy(self) -> bool:
        """One that is stopped is over, even while its output holds it up."""
        return self.thread.is_alive() and not self.is_stopped()

    def state(self) -> dict[str, Any]:
        """What a watcher is shown."""
        ending = {"error": self.error, "stopped": self.is_stopped()}
        return {
            "kind": self.kind,
            "busy": self.is_busy,
            "share": min(self.share_sent(), 1),
        } | ending

    def _run(self, work: Callable[["Job"], None]) -> None:
        try:
            work(self)
        except (InputError, NoPictureError, OSError) as error:
            if not self.is_stopped():
                self.error = printable(error)
                _log.error("%s", self.error, extra={"is_shown": True})
        except KeyboardInterrupt:  # a stop before anything was sent
            pass


class Notices(logging.Handler):
    """Keeps the latest warnings, but for those that are shown in their own place."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._latest: deque[tuple[float, str]] = deque(maxlen=_MOST_NOTICES)

    def recent(self) -> list[str]:
        """The oldest first."""
        oldest = time.monotonic() - _NOTICE_SECONDS
        return list(dict.fromkeys(text for at, text in list(self._latest) if at > oldest))

    def emit(self, record: logging.LogRecord) -> None:
        """Takes one."""
        if not getattr(record, "is_shown", False):
            self._latest.append((time.monotonic(), printable(record.getMessage())))

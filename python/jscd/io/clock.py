"""Times as a status gives them: ISO 8601, in UTC, to the millisecond."""

import threading
import time
from datetime import datetime, timezone

LATEST = 2.5e11
"""In seconds since 1970. Years have four digits until then."""

_lock, _last_given = threading.Lock(), 0


def at(seconds: float) -> str:
    """That many seconds since 1970.

    >>> at(86400.5)
    '1970-01-02T00:00:00.500Z'
    """
    moment = datetime.fromtimestamp(min(max(seconds, 0), LATEST), timezone.utc)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def now() -> str:
    """Never the same twice in a row, so that times sort as their pictures came."""
    global _last_given
    with _lock:
        milliseconds = time.time_ns() // 10**6
        # A clock that was set back by seconds is believed.
        is_behind = 0 <= _last_given - milliseconds < 5000
        _last_given = _last_given + 1 if is_behind else milliseconds
        return at((_last_given + 0.5) / 1000)


def seconds_of(year: int, month: int, day: int, *rest: int) -> float | None:
    """Since 1970, of that date and time in UTC. None if there is no such time."""
    try:
        seconds = datetime(year, month, day, *rest, tzinfo=timezone.utc).timestamp()  # type: ignore[misc,arg-type]
    except (ValueError, OverflowError):
        return None
    return seconds if 0 < seconds < LATEST else None

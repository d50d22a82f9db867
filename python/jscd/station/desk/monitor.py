"""What a desk shows of its receivers, and the thread that keeps its own input heard."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from jscd.carriers.base import Carrier
from jscd.errors import InputError, NoPictureError
from jscd.io import files, sockets
from jscd.io.recordings.formats import PIPE
from jscd.io.signals import Signals
from jscd.modes import MODE, MODES
from jscd.options import Settings
from jscd.station import hints
from jscd.station.desk.waterfall import Waterfall
from jscd.station.packet_receiving import PacketReceiving
from jscd.station.receiving import Front, Receiving
from jscd.station.sample_receiving import SampleReceiving
from jscd.text import printable

Status = dict[str, Any]
OnSaved = Callable[[Path, Status], None]

_RETRY_SECONDS, _STOPPING_SECONDS = 2, 10
_OWN_SECONDS = 60  # after we have sent a picture, in which it may come back to us
_SHOWN = (
    "level",
    "snr",
    "callsign",
    "caption",
    "number",
    "position",
    "gathered",
    "offset_hz",
    "packets_heard",
    "packets_wanted",
)

_log = logging.getLogger(__name__)


class Monitor:
    """Makes receivers for one folder, and shows the one that was made last while it lasts."""

    def __init__(self, folder: files.PathLike, on_saved: OnSaved) -> None:
        self._folder, self._on_saved = folder, on_saved
        self.waterfall = Waterfall()
        self.latest: str | None = None
        """The name of the picture that was saved last."""
        self._views: list[Status] = []
        self._own: dict[tuple[Any, Any], float] = {}

    def figures(self) -> Status:
        """The `source` that is shown and what is heard in it, or nothing."""
        return dict(*self._views[-1:])

    def pass_over(self, identity: int, callsign: str | None, seconds: float) -> None:
        """That picture is our own, and is on the air for so long."""
        now = time.monotonic()
        own = {key: until for key, until in self._own.items() if until > now}
        self._own = own | {(identity, callsign): now + seconds + _OWN_SECONDS}

    @contextmanager
    def receiver(
        self, source: str, has_packets: bool, settings: Settings, is_stopped: Signals, **marks: Any
    ) -> Iterator[Any]:
        """A Receiving whose pictures get the `marks`. Only a marked one may be our own."""
        view: Status = {"source": source}
        label: Status = {}

        def on_progress(_line: str) -> None:
            figures = receiving.figures()
            # Once a picture has come, only its status still tells the sender.
            if "snr" not in figures or "gathered" in figures:
                label.clear()
            figures = {"source": source} | _shown(label | figures)
            view.update(figures | dict.fromkeys(view.keys() - figures.keys()))

        def on_samples(samples: np.ndarray, carrier: Carrier) -> None:
            if self._views[-1] is view:
                self.waterfall.add(samples, carrier)

        def admit(status: Status) -> Status | None:
            label.update({key: status.get(key, "") for key in ("callsign", "caption")})
            until = self._own.get((status.get("identity"), status.get("callsign")), 0)
            return status | marks if marks or until < time.monotonic() else None

        kind = PacketReceiving if has_packets else SampleReceiving
        front = Front(is_stopped, self._note_saved, on_progress, on_samples, admit)
        receiving: Receiving = kind(self._folder, settings, front)
        self._views = [*self._views, view]
        try:
            yield receiving
        finally:
            self._views = [each for each in self._views if each is not view]

    def _note_saved(self, path: Path, status: Status) -> None:
        self.latest = path.name
        self._on_saved(path, status)


def _shown(figures: Status) -> Status:
    kept = {key: figures[key] for key in _SHOWN if key in figures}
    return {k: v for k, v in kept.items() if (v if isinstance(v, str) else math.isfinite(v))}


def has_packets(paths: Sequence[str], settings: Settings) -> bool:
    """Whether those inputs are for unpack, and not for rx."""
    is_packet_mode = (mode := settings.get(MODE.name)) and not MODES[mode].carrier
    is_plain = any(
        sockets.is_socket(p) or os.path.isdir(p) or hints.holds_packets(p) for p in paths
    )
    return bool(paths) and bool(is_packet_mode or is_plain)


class Watch:
    """Hears an input in a thread. Unless that is a file, it is tried again whenever it fails."""

    def __init__(
        self, monitor: Monitor, source: str, paths: Sequence[str], settings: Settings
    ) -> None:
        self.trouble: str | None = None
        """Why nothing is being heard."""
        self._is_stopped = Signals()
        self._thread = threading.Thread(
            target=self._run, args=(monitor, source, paths, settings), daemon=True
        )
        self._thread.start()

    def stop(self) -> None:
        """Saves what it has."""
        self._is_stopped.stop()
        self._thread.join(_STOPPING_SECONDS)

    def _run(self, monitor: Monitor, source: str, paths: Sequence[str], settings: Settings) -> None:
        ends = bool(paths) and all(
            path == PIPE or os.path.isfile(path) or os.path.isdir(path) for path in paths
        )
        try:
            packets = has_packets(paths, settings)
            with monitor.receiver(source, packets, settings, self._is_stopped) as receiving:
                self._hear(receiving, paths, ends)
        except InputError as error:
            self._note(error)

    def _hear(self, receiving: Receiving, paths: Sequence[str], ends: bool) -> None:
        while not self._is_stopped():
            # Trouble that comes straight back is not over, and is not told twice.
            recovery = threading.Timer(_RETRY_SECONDS / 2, setattr, (self, "trouble", None))
            recovery.start()
            try:
                receiving.hear(paths)
            except (InputError, NoPictureError) as error:
                recovery.cancel()
                self._note(error)
            if ends:
                return
            if not self._is_stopped():
                time.sleep(_RETRY_SECONDS)

    def _note(self, error: Exception) -> None:
        if not self._is_stopped() and (cause := printable(error)) != self.trouble:
            self.trouble = cause
            _log.warning("%s", cause, extra={"is_shown": True})

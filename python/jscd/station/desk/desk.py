"""What an operator can ask of a desk."""

import logging
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from jscd import checks
from jscd.arrays import Picture
from jscd.carriers.base import Medium
from jscd.carriers.registry import carrier_named
from jscd.errors import InputError, NoPictureError
from jscd.io import files
from jscd.io.album import Album
from jscd.io.picture_files import save_picture
from jscd.io.signals import Signals
from jscd.link.packer import Packer
from jscd.modes import MODE, MODES, Mode
from jscd.options import Settings
from jscd.station.desk.jobs import Job, Notices
from jscd.station.desk.monitor import Monitor, OnSaved, Watch, has_packets
from jscd.station.desk.rehearsal import Rehearsal
from jscd.station.desk.setup import Setup
from jscd.station.packet_sending import PacketSending
from jscd.station.sample_sending import SampleSending, ToneSending

_MOST_NUMBER = 2**16 - 1
_STOPPING_SECONDS = 3
_SLOWEST_PACKETS_SECONDS = 300


class Desk:
    """Any thread may call it. Its methods raise InputError for what cannot be done."""

    def __init__(
        self,
        folder: files.PathLike,
        inputs: Sequence[str],
        output: str | None,
        given: Settings,
        on_saved: OnSaved,
    ) -> None:
        self.setup, self.album = Setup(inputs, output, given), Album(files.make_folder(folder))
        self._monitor, self._lock, self._notices = (
            Monitor(folder, on_saved),
            threading.RLock(),
            Notices(),
        )
        self._path, self._number = {"snr": 5.0, "loss": 0.2}, int(given.get("number", 1))
        self._job: Job | None = None
        self._watch: Watch | None = None
        self._is_closed = False

    def open(self) -> None:
        """Starts listening."""
        logging.getLogger("jscd").addHandler(self._notices)
        self._listen()

    def close(self) -> None:
        """Stops sending, and saves what has been heard."""
        self._is_closed = True
        self.stop()
        if self._job:
            self._job.thread.join(_STOPPING_SECONDS)
        self._stop_listening()
        logging.getLogger("jscd").removeHandler(self._notices)

    def state(self, row: int) -> dict[str, Any]:
        """All that a watcher is shown, with the waterfall from that row on."""
        job, watch, latest = self._job, self._watch, self._monitor.latest
        return {
            "callsign": self.setup.lasting["callsign"],
            "input": self.setup.place(plays=False),
            "output": self.setup.place(plays=True),
            "heard": self._monitor.figures(),
            "trouble": watch and watch.trouble,
            "notices": self._notices.recent(),
            "waterfall": self._monitor.waterfall.since(row),
            "latest": latest and self.album.entry(latest),
            "gallery": self.album.version(),
            "sending": job and job.state(),
        }

    def settings(self) -> dict[str, Any]:
        """Those that last, and their choices."""
        modes = [
            {
                "name": mode.name,
                "summary": mode.summary,
                "ending": _ending(mode),
                "packets": not mode.carrier,
            }
            for mode in MODES.values()
        ]
        chosen = self.setup.lasting | {MODE.name: self.setup.mode.name} | self._path
        return {"settings": chosen, "modes": modes, "cards": self.setup.cards()}

    def change(self, changes: Settings) -> None:
        """Lasting settings, or the `snr` and the `loss` of the practice path."""
        spans = {"snr": (-20, 40), "loss": (0, 1)}
        self._path |= {
            k: checks.number(k, changes[k], *span) for k, span in spans.items() if k in changes
        }
        if lasting := {name: value for name, value in changes.items() if name not in spans}:
            with self._lock:
                before = self.setup.for_listening()
                self.setup.change(lasting)
                if self.setup.for_listening() != before and not self.setup.inputs:
                    self._listen()

    def rehearsal(self, picture: Picture, caption: str) -> Rehearsal:
        """In the present mode."""
        return Rehearsal(picture, self.setup.for_coding() | self._label(caption))

    def send(self, picture: Picture, caption: str) -> None:
        """On the air."""
        self._check_output()
        settings = self.setup.for_sending() | self._label(caption)
        self._start("air", lambda job: self._on_the_air(job, picture, settings))

    def tune(self) -> None:
        """A steady tone on the air."""
        self._check_output()
        if not self.setup.mode.carrier:
            raise InputError("packets have no drive to set")
        settings = self.setup.for_sending()
        self._start("tune", lambda job: self._on_the_air(job, None, settings))

    def practise(self, picture: Picture, caption: str) -> None:
        """To its own receiver, through noise."""
        rehearsal = self.rehearsal(picture, caption)

        def work(job: Job) -> None:
            job.share_sent, coder = lambda: rehearsal.share_sent, rehearsal.coder
            heard = rehearsal.heard(lambda: self._path["snr"], lambda: self._path["loss"])
            carrier = () if isinstance(coder, Packer) else (coder.carrier,)
            name, settings = "the practice path", self.setup.for_decoding()
            settings |= {MODE.name: self.setup.mode.name}
            with self._monitor.receiver(
                name, not carrier, settings, job.is_stopped, practice=True
            ) as receiving:
                receiving.hear_stream(name, *carrier, heard)

        self._start("practice", work)

    def stop(self) -> None:
        """Ends any sending, which releases the rig."""
        if (job := self._job) and job.is_busy:
            job.is_stopped.stop()

    def record(self, picture: Picture, caption: str, folder: Path) -> Path:
        """Writes there what would be sent, to be played from elsewhere."""
        settings, path = (
            self.setup.for_coding() | self._label(caption),
            folder / f"picture{_ending(self.setup.mode)}",
        )
        save_picture(folder / "picture.png", picture)
        kind = SampleSending if self.setup.mode.carrier else PacketSending
        kind(
            [str(folder / "picture.png")], settings, Signals(), lambda *_: None, lambda _: None
        ).send(str(path))
        self._count()
        return path

    def decode(self, path: Path) -> None:
        """A recording or a log, in the present mode or else as what it seems to be."""
        settings, names = self.setup.for_decoding(), [str(path)]
        if packets := has_packets(names, {}):
            tries = [settings]
        else:
            tries = [
                settings,
                *[settings | {MODE.name: self.setup.mode.name}] * bool(self.setup.mode.carrier),
            ]
        faults = []
        for each in tries:
            with self._monitor.receiver(
                path.name, packets, each, Signals(), dropped=True
            ) as receiving:
                try:
                    return receiving.hear(names)
                except (InputError, NoPictureError) as fault:
                    faults.append(str(fault).replace(str(path), path.name))
        raise InputError(faults[0])

    def _label(self, caption: str) -> dict[str, Any]:
        return {"number": self._number} | ({"caption": caption} if caption else {})

    def _count(self) -> None:
        self._number = self._number and self._number % _MOST_NUMBER + 1

    def _check_output(self) -> None:
        if not self.setup.place(plays=True):
            raise InputError("there is nowhere to send to: choose a sound card in the settings")
        if not self.setup.lasting["callsign"]:
            raise InputError("give your call sign in the settings first")
        if not (self.setup.mode.carrier or self.setup.output):
            raise InputError("packets need a TNC or a file: start the station with --send-to")

    def _start(self, kind: str, work: Callable[[Job], None]) -> None:
        with self._lock:
            if self._job and self._job.is_busy:
                raise InputError("something is being sent already")
            if before := self._job:  # it must have let go of the rig and the card
                before.thread.join(_STOPPING_SECONDS)
            self._job = Job(kind, work)
            if kind != "tune":
                self._count()

    def _on_the_air(self, job: Job, picture: Picture | None, settings: Settings) -> None:
        def on_sent(status: dict[str, Any], _length: str) -> None:
            begun, seconds = time.monotonic(), status.get("seconds")
            job.share_sent = lambda: (
                (time.monotonic() - begun) / seconds
                if seconds
                else getattr(sending, "share_sent", 0)
            )
            if "identity" in status:
                self._monitor.pass_over(
                    status["identity"], settings["callsign"], seconds or _SLOWEST_PACKETS_SECONDS
                )

        with tempfile.TemporaryDirectory() as folder:
            paths = [] if picture is None else [f"{folder}/picture.png"]
            if picture is not None:
                save_picture(paths[0], picture)
            kind: Any = (
                PacketSending
                if not MODES[settings[MODE.name]].carrier
                else SampleSending
                if paths
                else ToneSending
            )
            sending = kind(paths, settings, job.is_stopped, on_sent, lambda _: None)
            sending.drive = lambda: self.setup.lasting["drive"]
            if self.setup.has_one_radio:
                self._stop_listening()
            try:
                sending.send(self.setup.output)
            finally:
                if self.setup.has_one_radio:
                    self._listen()

    def _listen(self) -> None:
        self._stop_listening()
        if (source := self.setup.place(plays=False)) and not self._is_closed:
            self._watch = Watch(
                self._monitor, source, self.setup.inputs, self.setup.for_listening()
            )

    def _stop_listening(self) -> None:
        watch, self._watch = self._watch, None
        if watch:
            watch.stop()


def _ending(mode: Mode) -> str:
    """Of the file that holds what the mode sends."""
    if not mode.carrier:
        return ".kiss" if mode.for_a_tnc else ".pkt"
    return (
        ".bin"
        if mode.for_a_chip
        else ".wav"
        if carrier_named(mode.carrier).MEDIUM is Medium.SOUND
        else ".cf32"
    )

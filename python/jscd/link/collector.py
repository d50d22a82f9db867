"""From the pieces that a listener hears to pictures."""

import logging
import math
from collections.abc import Callable
from typing import Any

from jscd import checks
from jscd.carriers.piece import Piece
from jscd.errors import InputError, NoPictureError
from jscd.io import clock
from jscd.io.status import describe_wait, merit
from jscd.link.assembler import Assembler, Assembly, Key
from jscd.link.receiver import Receiver, Reception

_log = logging.getLogger(__name__)


def log_error(error: Exception) -> None:
    """Logs why a picture was lost, which is the default for `on_error`."""
    _log.warning("a picture was lost: %s", error)


class Collector:
    """Places pieces, adds up passes, and decides when to decode.

    Decoding is tried `updates` times in a pass. Every method returns the receptions that are
    better than any before them of the same stream. Without `combine`, each pass stands alone.
    `on_error` is told why a pass gave no picture; by default that is logged.

    A picture whose pass is still going on has `preview` in its status. If the rest of the pass does
    not improve on it, a collector that `concludes` gives it once more without. Previews in a
    first pass are `rough`: they skip the network until the pass ends or the input falls idle.
    """

    def __init__(
        self,
        receiver: Receiver | None = None,
        updates: int = 8,
        combine: bool = True,
        assembler: Assembler | None = None,
        on_error: Callable[[Exception], None] = log_error,
        concludes: bool = False,
    ) -> None:
        self.receiver = receiver or Receiver()
        self.started: float | None = None
        """The time of the input's first sample in seconds since 1970, unless it is live."""
        self._latest: Assembly | None = None
        self.updates = checks.integer("updates", updates, 1, 1000)
        self.combine, self._on_error, self._concludes = combine, on_error, concludes
        self._shared, self._named = assembler, assembler or Assembler()
        self._unnamed = Assembler()  # never shared, since their keys tell no two streams apart

    def add(self, piece: Piece) -> list[Reception]:
        """Takes the next piece. A piece of another stream also ends the pass of the one before."""
        key, assembler = (piece.fingerprint, piece.total), self._assembler_of(piece.fingerprint)
        with self._named.lock:
            receptions = self._decode_untried(last=True, but=key)
            self._latest = stream = assembler.add(key, piece.offset, piece.soft)
            if stream:
                self._note_signal(stream, piece)
                if piece.ends_pass or stream.fresh >= piece.total / self.updates:
                    receptions += self._decode(stream, piece.ends_pass, hurry=not piece.ends_pass)
            if piece.ends_pass and (piece.fingerprint is None or not self.combine):
                assembler.forget(key)
        return receptions

    def idle(self) -> list[Reception]:
        """Decodes what it holds, though more may come."""
        return self._decode_untried(last=False)

    def finish(self) -> list[Reception]:
        """Decodes what it holds, and reports what gave no picture. Later passes still add up."""
        receptions = self._decode_untried(last=True)
        self._unnamed = Assembler()
        return receptions

    def waiting(self) -> list[dict[str, Any]]:
        """The figures of the stream that is being heard, if it has given no picture yet."""
        stream = self._latest
        return [stream.wait_status()] if stream and stream.snrs and not stream.best else []

    def forget(self) -> None:
        """Lets go of all passes, but leaves a shared assembler as it is."""
        self._named, self._unnamed = self._shared or Assembler(), Assembler()
        self._latest = None

    def _note_signal(self, stream: Assembly, piece: Piece) -> None:
        stream.signal |= piece.signal
        if "time" not in stream.signal and piece.fingerprint is not None:
            started = self.started
            stream.signal["time"] = clock.at(started + piece.seconds) if started else clock.now()
        if not stream.best and isinstance(snr := piece.signal.get("snr"), float):
            stream.snrs.append(snr)
            if (precision := piece.soft.precision) is not None and precision.any():
                stream.value_gain = 10 * math.log10(precision[precision > 0].mean() / 2) - snr

    def _assembler_of(self, fingerprint: int | None) -> Assembler:
        return self._unnamed if fingerprint is None else self._named

    def _decode_untried(self, last: bool, but: Key | None = None) -> list[Reception]:
        with self._named.lock:
            untried = self._named.untried(but) + self._unnamed.untried(but)
            return [reception for stream in untried for reception in self._decode(stream, last)]

    def _decode(self, stream: Assembly, last: bool, hurry: bool = False) -> list[Reception]:
        # A rough picture could be worse than a sharpened one of fewer symbols, so none follows one.
        hurry = hurry and (stream.is_rough or not stream.best)
        reception = self._try(stream, hurry) if stream.fresh or stream.is_rough else None
        stream.is_rough &= hurry
        if last and stream.problem:
            problem, stream.problem = stream.problem, None
            if isinstance(problem, NoPictureError) and stream.snrs:
                problem = NoPictureError(f"{problem} ({describe_wait(stream.wait_status())})")
            self._on_error(problem)
        if not reception or (stream.best and merit(reception.status) <= merit(stream.best)):
            if not (last and stream.preview):
                return []
            reception = stream.preview
        is_preview = not (last or reception.status["final"])
        reception = Reception(
            reception.picture, reception.status | stream.signal | {"preview": is_preview}
        )
        stream.best, stream.is_rough = dict(reception.status), "rough" in reception.status
        stream.preview = reception if is_preview and self._concludes else None
        if reception.status["final"]:
            self._assembler_of(stream.key[0]).finish(stream)
        return [reception]

    def _try(self, stream: Assembly, hurry: bool) -> Reception | None:
        stream.fresh, stream.problem = 0, None
        try:
            soft, receiver = stream.soft(), self.receiver
            return receiver.preview(soft, has_length=True) if hurry else receiver.decode(soft)
        except (InputError, NoPictureError) as error:
            # A copy, since the error's traceback would keep the whole stream in memory.
            stream.problem = None if stream.best else type(error)(*error.args)
            stream.outlook |= getattr(error, "status", {})
        except Exception as error:  # nothing that was heard may stop a receiver
            self._on_error(error)
        return None

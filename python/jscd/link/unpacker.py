"""Packets to pictures."""

from collections import OrderedDict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jscd import limits
from jscd.carriers.packets.packet import Series
from jscd.carriers.packets.preamble import Preamble
from jscd.carriers.packets.scanner import Scanner
from jscd.errors import InputError, NoPictureError
from jscd.fec import reed_solomon
from jscd.io import clock
from jscd.link.collector import log_error
from jscd.link.receiver import MAX_PIXELS, Receiver, Reception
from jscd.modes import MODE, mode_for
from jscd.options import Usage
from jscd.schemes.sources import ENHANCE, MODEL

DECODER = "reed-solomon"
USAGE = Usage("packets", (MAX_PIXELS, MODEL, ENHANCE, MODE))
MOST_IN_PROGRESS = 4096
MOST_HELD = 4 * limits.MOST_PACKED_BYTES
"""Bytes of the pictures in progress."""
_BOOKKEEPING_BYTES = 120  # of a packet that is held
_FREE_BYTES, _MOST_ROWS_A_PACKET = 2**20, 21  # of the code: no sender plans for over 95% of loss


@dataclass
class _Picture:
    wanted: int
    """The packets at which the next try is worth making."""
    payloads: dict[int, bytes] = field(default_factory=dict)
    has_been_given: bool = False
    time: str = field(default_factory=clock.now)


class Unpacker:
    """Takes bytes that hold packets, as they are or spelt out in a log, in any order, among any
    junk and in bounded memory.

    `on_error` is told why a picture was lost; by default that is logged.
    """

    def __init__(
        self,
        model: Any = None,
        max_pixels: int | None = None,
        on_error: Callable[[Exception], None] = log_error,
        enhance: Any = None,
        mode: str | None = None,
    ) -> None:
        mode_for(mode, packets=True)  # the packets themselves say all that it needs
        self.receiver = Receiver(model=model, max_pixels=max_pixels, enhance=enhance)
        """Its `model`, `max_pixels` and `enhance` hold here too."""
        self.packets_heard = 0
        self._on_error, self._scanner, self._held = on_error, Scanner(), 0
        self._pictures: OrderedDict[Series, _Picture] = OrderedDict()
        self._finished: OrderedDict[Series, None] = OrderedDict()

    def feed(self, content: bytes) -> list[Reception]:
        """One packet or any run of bytes. Returns the pictures that have reached a new step."""
        had_met_newer, grown = self._scanner.has_met_newer, {}
        for series, number, payload in self._scanner.feed(bytes(content)):
            if series not in self._finished and number * series.size < limits.MOST_PACKED_BYTES:
                grown[series] = self._add(series, number, payload)
        if self._scanner.has_met_newer and not had_met_newer:
            self._on_error(InputError("packets of a later format need a newer gr-jscd"))
        tries = [
            self._try(*each) for each in grown.items() if len(each[1].payloads) >= each[1].wanted
        ]
        return [reception for reception in tries if reception]

    def idle(self) -> list[Reception]:
        """Nothing, unlike a Station's: it holds no picture back."""
        return []

    def finish(self) -> list[Reception]:
        """Ends one input. The packets of a later one still add to those of this."""
        self._scanner.end_text()
        return []

    def waiting(self) -> list[dict[str, Any]]:
        """For each picture that is not whole, the latest last: what it has and what it needs."""
        return [
            _status(series, picture) | {"has_picture": picture.has_been_given}
            for series, picture in self._pictures.items()
        ]

    def _add(self, series: Series, number: int, payload: bytes) -> _Picture:
        picture = self._pictures[series] = self._pictures.get(series) or _Picture(series.least)
        self._pictures.move_to_end(series)
        if number not in picture.payloads:
            picture.payloads[number] = payload
            self.packets_heard += 1
            self._held += series.size + _BOOKKEEPING_BYTES
        while len(self._pictures) > MOST_IN_PROGRESS or self._held > MOST_HELD:
            self._forget(next(iter(self._pictures)))
        return picture

    def _forget(self, series: Series) -> None:
        if picture := self._pictures.pop(series, None):
            self._held -= len(picture.payloads) * (series.size + _BOOKKEEPING_BYTES)

    def _try(self, series: Series, picture: _Picture) -> Reception | None:
        reception = None
        try:
            reception = self._decode(series, picture)
            if not (reception and reception.status["final"]):
                return reception
        except (InputError, NoPictureError) as error:
            self._on_error(error)
        self._forget(series)
        self._finished[series] = None
        if len(self._finished) > MOST_IN_PROGRESS:
            self._finished.popitem(last=False)
        return reception

    def _decode(self, series: Series, picture: _Picture) -> Reception | None:
        count = len(picture.payloads)
        numbers = np.array(list(picture.payloads))
        kind = f"u{series.width}"
        picture.wanted = count + 1 + count // 8
        if numbers.max() > max(_MOST_ROWS_A_PACKET * count, _FREE_BYTES // series.size):
            return None
        rows = np.frombuffer(b"".join(picture.payloads.values()), f">{kind}").astype(kind)
        message = reed_solomon.decode(rows.reshape(count, -1), numbers)
        start = message[: series.least, :256].T.astype(f">{kind}").tobytes()
        preamble = Preamble.unpack(start, series)
        size, steps = preamble.geometry, preamble.steps
        self.receiver.check_size(size)
        picture.wanted = steps.next_after(count) or 0
        if not limits.in_proportion(size.pixels, 0, 8 * count * series.size):
            if not picture.wanted:
                raise NoPictureError(
                    f"too little was heard for a {size.width}x{size.height} picture"
                )
            return None
        data = steps.prefix(message, count).astype(f">{kind}").view(np.uint8)[start[0] :]
        picture.has_been_given = True
        status = {
            "scheme": "packets",
            "decoder": DECODER,
            "identity": preamble.identity,
            **vars(size),
            "progress": steps.symbols_with(count) / steps.symbols_with(steps.most),
            "final": not picture.wanted,
        }
        options = self.receiver.options
        decoded = preamble.source.picture(data, size, options["model"], options["enhance"])
        return Reception(decoded, status | preamble.label.status() | _status(series, picture))


def unpack(packets: Iterable[bytes], **settings: Any) -> list[Reception]:
    """The best reception of each picture in those packets; see Unpacker.

    >>> import jscd
    >>> picture = np.arange(48, dtype=np.uint8).reshape(6, 8)
    >>> (reception,) = unpack(list(jscd.pack(picture))[::3])
    >>> bool((reception.picture == picture).all())
    True
    """
    return Unpacker(**settings).feed(b"".join(packets))


def _status(series: Series, picture: _Picture) -> dict[str, Any]:
    sender = {"callsign": series.callsign} if series.callsign else {}
    counts = {"packets_heard": len(picture.payloads), "packets_wanted": picture.wanted}
    return sender | {"stream": series.fingerprint, "time": picture.time} | counts

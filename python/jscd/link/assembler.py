"""Placing pieces in their streams and adding up the passes, in bounded memory."""

import statistics
import threading
from collections import OrderedDict, deque
from dataclasses import dataclass, field
from typing import Any

from jscd import limits
from jscd.channels import Soft
from jscd.link.receiver import Reception

MOST_IN_PROGRESS = 256
MOST_HELD = 2**25
"""Values of pictures in progress, beside those of the one being heard."""
_MOST_REMEMBERED = 4096

Key = tuple[int | None, int]
"""A stream's fingerprint and its length."""


@dataclass
class Assembly:
    """A stream in progress. It holds only what was heard, so a false length costs no memory."""

    key: Key
    pieces: dict[tuple[int, int], Soft] = field(default_factory=dict)
    held: int = 0
    fresh: int = 0
    """Values heard since the last try at decoding."""
    signal: dict[str, Any] = field(default_factory=dict)
    best: dict[str, Any] | None = None
    """The status of the best picture so far."""
    preview: Reception | None = None
    """That picture, while it has yet to be given as finished."""
    is_rough: bool = False
    """Whether that picture skipped the network, and is to be made again with it."""
    problem: Exception | None = None
    """Why the last try gave no picture, until that is reported."""
    outlook: dict[str, Any] = field(default_factory=dict)
    """What the tries that gave none have shown."""
    snrs: deque[float] = field(default_factory=lambda: deque(maxlen=64))
    """Of its latest frames."""
    value_gain: float = 0.0
    """The dB from those to the Es/N0 of a real value."""

    @property
    def is_unsettled(self) -> bool:
        """Whether it has grown since it was last decoded, or has something to report."""
        return bool(self.fresh or self.problem or self.preview or self.is_rough)

    def add(self, offset: int, soft: Soft) -> None:
        """Adds to what earlier passes left at that place."""
        if (place := (offset, soft.size)) in self.pieces:
            self.pieces[place] += soft
        elif soft.size:
            self.pieces[place] = soft
            self.held += soft.size
        self.fresh += soft.size

    def wait_status(self) -> dict[str, Any]:
        """What there is to say while it has given no picture."""
        status = self.signal | self.outlook
        if (floor := status.pop("value_floor", None)) is not None and self.snrs:
            status["floor"] = round(floor - self.value_gain, 1)
        return status | ({"snr": round(statistics.median(self.snrs), 2)} if self.snrs else {})

    def soft(self) -> Soft:
        """The whole stream. It is empty while too little was heard for the length claimed."""
        total = self.key[1]
        if not limits.in_proportion(0, total, self.held):
            return Soft.erased(0)
        whole = Soft.erased(total, all(p.precision is not None for p in self.pieces.values()))
        for (offset, count), piece in self.pieces.items():
            whole.evidence[offset : offset + count] += piece.evidence
            if whole.precision is not None and piece.precision is not None:
                whole.precision[offset : offset + count] += piece.precision
        return whole


class Assembler:
    """The streams in progress. Collectors that share one add up each other's passes."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        """A Collector holds it while it uses any of the streams."""
        self._streams: OrderedDict[Key, Assembly] = OrderedDict()
        self._finished: OrderedDict[Key, None] = OrderedDict()

    def add(self, key: Key, offset: int, soft: Soft) -> Assembly | None:
        """The stream that the piece went to, or None if its picture is already final."""
        if key in self._finished:
            return None
        stream = self._streams.setdefault(key, Assembly(key))
        self._streams.move_to_end(key)
        stream.add(offset, soft)
        held = sum(other.held for other in self._streams.values()) - stream.held
        while len(self._streams) > MOST_IN_PROGRESS or held > MOST_HELD:
            held -= self._streams.popitem(last=False)[1].held
        return stream

    def finish(self, stream: Assembly) -> None:
        """Frees a stream whose picture is final, and ignores its later passes."""
        self._streams.pop(stream.key, None)
        self._finished[stream.key] = None
        if len(self._finished) > _MOST_REMEMBERED:
            self._finished.popitem(last=False)

    def forget(self, key: Key) -> None:
        """The stream's next pass starts afresh."""
        self._streams.pop(key, None)
        self._finished.pop(key, None)

    def untried(self, but: Key | None = None) -> list[Assembly]:
        """The streams that are unsettled."""
        return [s for key, s in self._streams.items() if s.is_unsettled and key != but]

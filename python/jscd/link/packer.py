"""Pictures to packets."""

import dataclasses
import math
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from jscd import labels, limits
from jscd.arrays import Picture
from jscd.carriers.packets import packet, priority, tnc
from jscd.carriers.packets.packet import Series
from jscd.carriers.packets.preamble import Preamble
from jscd.carriers.packets.priority import Steps
from jscd.errors import InputError
from jscd.fec import reed_solomon
from jscd.io.picture_files import within_pixels
from jscd.labels import Label, Labeller
from jscd.modes import MODE, mode_for
from jscd.options import Usage, integer, number, parse_options
from jscd.pictures import Geometry, identity
from jscd.schemes.sources import CODER, MODEL, Source, model_for
from jscd.source import colours, compressed

_PIXELS_A_BYTE, _LEAST_DEFAULT_BYTES = 19, 4000
_LEAST_SOURCE_BYTES = 4 + colours.BYTES

_SIZES, _LOSSES = (packet.LEAST_BYTES, packet.MOST_BYTES), (0, 0.95)
OPTIONS = (
    integer(
        "packets",
        (1, packet.MOST_PACKETS),
        None,
        "N",
        "for each picture (default: a byte for every 19 pixels, which is 64 for 640x480)",
    ),
    integer("packet_bytes", _SIZES, 255, "N", "the size of each, from {} to {}".format(*_SIZES)),
    number("loss", _LOSSES, 0.2, "SHARE", "the most loss that still gives the whole picture"),
    number(
        "floor_loss",
        _LOSSES,
        None,
        "SHARE",
        "the most loss that gives any picture (default: 0.7, or --loss if that is more)",
    ),
)
USAGE = Usage("packets", (*OPTIONS, MODEL, CODER, *labels.OPTIONS, MODE))


class Packer:
    """Checks its settings once, then packs any number of pictures.

    A picture becomes `packets` packets of `packet_bytes` bytes. It arrives whole if up to the share
    `loss` of them is lost, and coarsely up to `floor_loss`. It also takes `model`, `coder`,
    `caption`, `number` and `mode`.
    """

    def __init__(self, callsign: str | None = None, **options: Any) -> None:
        mode = mode_for(options.pop(MODE.name, None), packets=True)
        options = {k: v for k, v in (options | {"callsign": callsign}).items() if v is not None}
        options = (mode.defaults if mode else {}) | options
        self._options = given = parse_options(USAGE.options, options, "packets")
        self.labeller, room = Labeller(given), (given["packets"] or 0) * given["packet_bytes"]
        self.most_pixels = int(mode.pixels * room) if mode and mode.pixels else None
        """What its mode scales a larger picture down to."""
        self.packet_bytes: int = given["packet_bytes"]
        self.for_a_tnc = bool(mode and mode.for_a_tnc)
        """Whether each packet comes in an AX.25 frame, and that in KISS."""
        self._ui_header = tnc.ui_header(self.labeller.first.callsign) if self.for_a_tnc else b""
        self._model = model_for(given["model"], given["coder"])
        if given["floor_loss"] is None:
            given["floor_loss"] = max(0.7, given["loss"])
        if given["floor_loss"] < given["loss"]:
            raise InputError(
                f"floor-loss ({given['floor_loss']:g}) must not be under loss ({given['loss']:g})"
            )
        if room > limits.MOST_PACKED_BYTES:
            raise InputError(
                f"a picture's packets may hold at most {limits.MOST_PACKED_BYTES} bytes"
            )

    def check(self, picture: Picture) -> None:
        """Refuses a picture that the packets cannot hold, as pack() would."""
        self._outline(within_pixels(picture, self.most_pixels), self.labeller.first)

    def pack(self, picture: Picture) -> list[bytes]:
        """The picture's packets. The same picture and settings give the same ones."""
        picture = within_pixels(picture, self.most_pixels)
        count, series, preamble, overhead = self._outline(picture, self.labeller(picture))
        encoder, steps = compressed.Encoder(picture, self._model), preamble.steps
        room = steps.most * series.payload_bytes - overhead
        likely = int(room * priority.whole_share(steps.needs))
        stream = encoder.encode(room, *encoder.ending(likely))
        psnr = np.append(np.full(overhead, stream.psnr[0]), stream.psnr)[:: series.width]
        first = -(-(overhead + _LEAST_SOURCE_BYTES) // series.width)
        columns = priority.plan(psnr, steps.needs, series.payload_bytes // series.width, first)
        steps = dataclasses.replace(steps, columns=columns)
        source = Source.of(self._model, stream.planes, stream.step)
        preamble = dataclasses.replace(preamble, source=source, steps=steps)
        packets = _coded(preamble.pack() + stream.data.tobytes(), series, steps, count)
        return [tnc.as_kiss(self._ui_header + p) for p in packets] if self.for_a_tnc else packets

    def _outline(self, picture: Picture, label: Label) -> tuple[int, Series, Preamble, int]:
        """The count of packets, their Series, a Preamble with no plan, and its most bytes."""
        geometry, options = Geometry.of(picture), self._options
        size, losses = options["packet_bytes"], (options["floor_loss"], options["loss"])
        usual = -(-max(geometry.pixels // _PIXELS_A_BYTE, _LEAST_DEFAULT_BYTES) // size)
        count = options["packets"] or min(usual, packet.MOST_PACKETS)
        least, most = (max(math.floor(count * (1 - loss) + 1e-9), 1) for loss in losses)
        series = Series(label.callsign, 0, size, 1 + (count > 256), least, 1 + bool(label.extras()))
        steps = Steps(least, most, (0,) * min(most - least + 1, priority.MOST_STEPS))
        preamble = Preamble(geometry, identity(picture), Source.of(self._model), steps, label)
        # A step of 128 columns or more takes a second byte.
        overhead = len(preamble.pack()) + series.payload_bytes // series.width // 128
        _check_room(geometry, series, most, overhead + _LEAST_SOURCE_BYTES)
        return count, series, preamble, overhead


def pack(picture: Picture, **settings: Any) -> Iterator[bytes]:
    """One picture's packets, to hand to a radio one by one; see Packer."""
    yield from Packer(**settings).pack(picture)


def _check_room(geometry: Geometry, series: Series, most: int, first_bytes: int) -> None:
    backing = limits.least_symbols(geometry.pixels) // 8
    if series.least * series.payload_bytes < first_bytes or most * series.size < backing:
        raise InputError(
            f"the packets are too few or too small for {geometry.width}x{geometry.height} pixels: "
            "raise --packets or --packet-bytes, lower --floor-loss, or set --max-size"
        )


def _coded(content: bytes, series: Series, steps: Steps, count: int) -> list[bytes]:
    width = series.width
    content = content[: width * steps.symbols_with(steps.most)]
    symbols = np.frombuffer(content + bytes(len(content) % width), f">u{width}").astype(f"u{width}")
    rows = reed_solomon.encode(steps.message(symbols), count).astype(f">u{width}")
    series = series._replace(fingerprint=zlib.crc32(content))
    return [series.packet(place, row.tobytes()) for place, row in enumerate(rows)]

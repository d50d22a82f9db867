"""What was heard of a stream to its picture, under any scheme."""

import copy
import dataclasses
from dataclasses import dataclass
from typing import Any

from jscd import checks, limits
from jscd.arrays import Llrs, Picture, Samples
from jscd.channels import Soft
from jscd.errors import InputError, NoPictureError
from jscd.options import Settings, Usage, choice, integer, only, parse_options
from jscd.pictures import Geometry
from jscd.schemes import weaving
from jscd.schemes.base import Decoded
from jscd.schemes.header import Header
from jscd.schemes.registry import DECODERS, RECEIVER_OPTIONS, SCHEMES, SENDER_OPTIONS, scheme_of
from jscd.schemes.sources import ENHANCE, SWITCHES, network_for

DECODER = choice("decoder", DECODERS, None, "one of the stream's scheme (default: its best)")
MAX_PIXELS = integer(
    "max_pixels", (1,), limits.MOST_PIXELS, "N", "refuse a larger picture, to bound the memory"
)


@dataclass(frozen=True)
class Reception:
    """A decoded picture: uint8, as rows by columns for grey, and by 3 for RGB."""

    picture: Picture
    status: dict[str, Any]
    """Plain values: the picture's size and identity, and how the decoding went."""

    @classmethod
    def of(cls, header: Header, decoder: str, decoded: Decoded) -> "Reception":
        """A reception with the status that the header and the decoder's result give."""
        status = {
            "scheme": scheme_of(header).name,
            "decoder": decoder,
            "identity": header.identity,
            "stream": header.stream,
            **dataclasses.asdict(header.geometry),
            "progress": decoded.progress,
            "final": decoded.final,
        }
        return cls(decoded.picture, status | header.label.status() | decoded.details)


class Receiver:
    """Decodes streams of every scheme. Without a `decoder`, each scheme's best is used.

    A picture of more than `max_pixels` is refused before any memory is spent on it.
    """

    def __init__(
        self, decoder: str | None = None, *, max_pixels: int | None = None, **options: Any
    ) -> None:
        self.decoder = DECODER.parse(decoder) if decoder else None
        self.max_pixels = MAX_PIXELS.of({MAX_PIXELS.name: max_pixels})
        self.options = parse_options(RECEIVER_OPTIONS, options, "a receiver")

    def decode(self, llrs: Llrs | Soft | Samples) -> Reception:
        """The picture of one stream. Raises NoPictureError if there is none.

        `llrs` is a row of ln P(1)/P(0), with 0 for an erasure; or complex symbols at any gain; or a
        Soft. It begins at the stream's first symbol, and the last ones may be missing.
        """
        return self.decode_payload(*weaving.read_header(llrs))

    def preview(self, soft: Soft, has_length: bool = False) -> Reception:
        """Like decode(), but it saves time by leaving out the network, unless the picture is final.

        A picture that the network would have sharpened has `rough` in its status. It fails
        sooner on a stream that `has_length` just as it was sent.
        """
        header, payload = weaving.read_header(soft, has_length)
        quick = copy.copy(self)
        quick.options = self.options | {ENHANCE.name: "off"}
        reception = quick.decode_payload(header, payload)
        network = network_for(self.options[ENHANCE.name], reception.status.get("coder", 1))
        if not network or ENHANCE not in scheme_of(header).receiver_options:
            return reception
        if reception.status["final"]:
            return self.decode_payload(header, payload)
        return Reception(reception.picture, reception.status | {"rough": True})

    def check_size(self, size: Geometry) -> None:
        """Refuses a picture of more than `max_pixels`."""
        if size.pixels > self.max_pixels:
            raise InputError(
                f"a {size.width}x{size.height} picture is over --max-pixels {self.max_pixels}"
            )

    def decode_payload(self, header: Header, llrs: Llrs | Soft) -> Reception:
        """Like decode(), for a payload whose header has been read already."""
        scheme, size = scheme_of(header), header.geometry
        self.check_size(size)
        decoder = self.decoder or scheme.decoders[-1]
        checks.choice(f"for a {scheme.name} stream, decoder", decoder, scheme.decoders)
        options = {option.name: self.options[option.name] for option in scheme.receiver_options}
        try:
            decoded = scheme.decode(header, Soft.of(llrs), decoder, **options)
        except NoPictureError as error:
            error.status = {**error.status, **header.label.status()}
            raise
        return Reception.of(header, decoder, decoded)


def trained_files_in(settings: Settings) -> list[str]:
    """The models, networks, codebooks and priors that the settings of either end name."""
    named = [o for o in SENDER_OPTIONS + RECEIVER_OPTIONS if o.metavar == "FILE" or o is ENHANCE]
    return [v for v in only(named, settings).values() if isinstance(v, str) and v not in SWITCHES]


def usage_of(scheme: str, decoder: str) -> Usage:
    """The options of a Receiver that have an effect on that decoder."""
    options = [o for o in SCHEMES[scheme].receiver_options if decoder in (o.decoders or [decoder])]
    return Usage(f"{scheme}/{decoder}", [DECODER, MAX_PIXELS, *options])


def decode(llrs: Llrs | Soft | Samples, decoder: str | None = None, **options: Any) -> Reception:
    """One stream's picture; see Receiver. Raises NoPictureError if there is none.

    >>> import jscd, numpy as np
    >>> picture = np.arange(48, dtype=np.uint8).reshape(6, 8)
    >>> bool((decode(jscd.encode(picture)).picture == picture).all())
    True
    """
    return Receiver(decoder, **options).decode(llrs)
